import './markup.css';
import { FileSpreadsheet, Lock, Pencil, Trash2 } from 'lucide-react';
import { useEffect, useRef, useState, type ReactElement } from 'react';
import { formatDate } from '#app/dicom/format';
import { toCsv, type MeasuredMarkup } from '#app/objects/markup/csv';
import { labelLines } from '#app/objects/markup/labels';
import { kinds, type Markup } from '#app/objects/markup/markup';
import { isShutter } from '#app/objects/markup/shapes';
import { byLevel } from '#app/objects/markup/spine';
import { placeOf, relationOf } from '#app/view/study';
import { noteOutput } from '../../platform/audit';
import { count } from '../../platform/count';
import { draftKeyOf } from '../../platform/draft-key';
import { shell } from '../../platform/shell';
import { Button, IconButton } from '../../ui/components/Button';
import { attempt } from '../../ui/components/toast';
import { ownStudyOf, useStudies, type ViewerStudy } from '../../viewer/api';
import type { TabProps } from '../../viewer/extensions';
import { HistogramPlot } from './HistogramPlot';
import { ProfilePlot } from './ProfilePlot';
import { askToUnlock, lockOf, lockWords, useLocks } from './lock';
import { measuredMarkups } from './measured';
import { promptFor } from './prompts';
import { returnToMarkup } from './show';
import { isSaved, removeMarkups, selectMarkup, useMarkups, useMarkupStore } from './store';

function exportCsv(study: ViewerStudy): Promise<unknown> {
  return attempt('Could not export the measurements', async () => {
    const bytes = new TextEncoder().encode(toCsv(study.row, await measuredMarkups(study)));
    const saved = await shell.request('shell.saveFile', {
      name: 'measurements.csv',
      filters: [{ name: 'CSV', extensions: ['csv'] }],
      bytes,
    });
    if (saved) await noteOutput('exported', 'Saved measurements as CSV', [study.row.uid]);
  });
}

function show(tabId: string, { row }: ViewerStudy, markup: Markup): void {
  returnToMarkup(tabId, row.uid, markup);
  useMarkupStore.setState({ hidden: false });
  selectMarkup(markup.id);
}

/** They are one entry, since a spine has many. */
function SpineItem({
  tabId,
  study,
  labels,
}: TabProps & { study: ViewerStudy; labels: Markup[] }): ReactElement {
  const unlocked = labels.filter((markup) => !lockOf(tabId, study.row, markup)).map(({ id }) => id);
  return (
    <li className="spine-entry">
      <div className="muted">Spine labels</div>
      {labels.toSorted(byLevel).map((markup) => (
        <Button key={markup.id} variant="quiet" onClick={() => show(tabId, study, markup)}>
          {markup.text}
        </Button>
      ))}
      {unlocked.length > 0 && (
        <div className="markup-actions">
          <IconButton
            icon={Trash2}
            label="Delete the spine labels"
            onClick={() => removeMarkups(draftKeyOf(study.row), unlocked)}
          />
        </div>
      )}
    </li>
  );
}

function Item({ tabId, study, item }: TabProps & { study: ViewerStudy; item: MeasuredMarkup }): ReactElement {
  const { row } = study;
  const { markup, measurement, seriesNumber, stackLabel, imageNumber, reformat } = item;
  const selected = useMarkupStore((state) => state.selected === markup.id);
  const lock = lockOf(tabId, row, markup);
  const element = useRef<HTMLLIElement>(null);
  useEffect(() => {
    if (selected) element.current?.scrollIntoView({ block: 'nearest' });
  }, [selected]);
  return (
    <li ref={element} aria-current={selected}>
      <button type="button" className="list-entry" onClick={() => show(tabId, study, markup)}>
        <span className="muted">
          {kinds[markup.kind].label} · {seriesNumber !== null && `series ${seriesNumber}, `}
          {stackLabel && `${stackLabel}, `}
          {reformat && `${reformat}, `}image {imageNumber}
        </span>
        {labelLines(markup, measurement).map((line, i) => (
          <span key={i}>{line}</span>
        ))}
      </button>
      {lock ? (
        <div className="markup-actions locked">
          <IconButton
            icon={Lock}
            label={lockWords[lock]}
            onClick={() => void attempt('Could not unlock the markup', () => askToUnlock(tabId, row, markup))}
          />
        </div>
      ) : (
        <div className="markup-actions">
          {!isShutter(markup) && (
            <IconButton
              icon={Pencil}
              label={markup.kind === 'calibration' ? 'Change the length' : 'Edit the text'}
              onClick={() => promptFor(draftKeyOf(row), markup)}
            />
          )}
          <IconButton
            icon={Trash2}
            label="Delete the markup"
            onClick={() => removeMarkups(draftKeyOf(row), [markup.id])}
          />
        </div>
      )}
      {markup.kind === 'profile' && <ProfilePlot markup={markup} study={study} />}
    </li>
  );
}

function StudyMarkups({
  tabId,
  study,
  own,
}: TabProps & { study: ViewerStudy; own: ViewerStudy }): ReactElement | false {
  const { row } = study;
  const markups = useMarkups(draftKeyOf(row));
  const unsaved = useMarkupStore(
    (state) => markups.filter(({ id }) => !isSaved(draftKeyOf(row), id, state)).length,
  );
  useLocks(study);
  const [items, setItems] = useState<MeasuredMarkup[]>([]);
  useEffect(() => {
    let live = true;
    measuredMarkups(study, true).then(
      (measured) => live && setItems(measured),
      () => undefined,
    );
    return () => void (live = false);
  }, [study, markups]);

  if (markups.length === 0)
    return (
      study === own && (
        <p className="muted markup-note">
          None yet. Choose a measuring tool in the toolbar, and drag on the image.
        </p>
      )
    );
  const labels = markups.filter(({ kind, image }) => kind === 'spine' && placeOf(study, image));
  const elsewhere = markups.filter(({ image }) => !placeOf(study, image)).length;
  return (
    <>
      {study !== own && (
        <h3 className="markup-note">
          {relationOf(row, own.row)} · {formatDate(row.date, navigator.language) || 'no date'}
        </h3>
      )}
      <ul className="markup-list">
        {labels.length > 0 && <SpineItem tabId={tabId} study={study} labels={labels} />}
        {items.map((item) => (
          <Item key={item.markup.id} tabId={tabId} study={study} item={item} />
        ))}
      </ul>
      {elsewhere > 0 && (
        <p className="muted markup-note">
          {count(elsewhere, 'markup is', 'markups are')} on images that are not here.
        </p>
      )}
      <div className="markup-footer">
        <span
          className="muted"
          title="Markup is kept on this station by itself. Save a presentation state to keep it with the study."
        >
          {unsaved > 0 ? `${unsaved} on this station only` : 'All saved in a state'}
        </span>
        <Button variant="quiet" icon={FileSpreadsheet} onClick={() => void exportCsv(study)}>
          CSV…
        </Button>
      </div>
    </>
  );
}

export function MeasurementsPanel({ tabId }: TabProps): ReactElement | undefined {
  const studies = Object.values(useStudies(tabId));
  const own = ownStudyOf(tabId);
  const histogram = useMarkupStore((state) => state.histogram);
  return (
    own && (
      <div>
        {histogram && <HistogramPlot tabId={tabId} />}
        {[own, ...studies.filter((study) => study !== own)].map((study) => (
          <StudyMarkups key={study.row.uid} tabId={tabId} study={study} own={own} />
        ))}
      </div>
    )
  );
}
