import type { ReactElement } from 'react';
import { dotted } from '#app/base/bidi';
import { count } from '../../../platform/count';
import { useRequest } from '../../../platform/transport';
import { useObjectUrl } from '../../../ui/hooks';
import { nameOf, stateOf } from '../../../ui/jobs/labels';
import { dateTimeLabel, patientLabel } from '../../../ui/labels';
import { ActionButtons, SeriesStrip } from '../../../worklist/StudyPanel';
import type { NodeMatch } from '../nodes/matches';
import { actionsForItems } from './actions';
import { useRetrieval } from './columns';
import { labelOf, type Item } from './items';

const PREVIEW_SIZE = 128;

function Preview({ item, nodeMatch: { node } }: { item: Item; nodeMatch: NodeMatch }): ReactElement {
  const { data, error } = useRequest('nodes.preview', {
    node: node.id,
    studyUid: item.found.study.uid,
    seriesUid: item.seriesUid!,
    instanceUid: item.instanceUid!,
    size: Math.round(PREVIEW_SIZE * devicePixelRatio),
  });
  const url = useObjectUrl(data?.bytes, data?.type);
  return (
    <div className="row">
      <div className="thumbnail" style={{ width: PREVIEW_SIZE, height: PREVIEW_SIZE }}>
        {url && <img src={url} alt={`Preview of ${labelOf(item)}`} draggable={false} />}
      </div>
      <p className="muted">
        {error ? `No preview. ${error}` : `A preview made by ${node.alias}, not for diagnosis.`}
      </p>
    </div>
  );
}

function Details({ item }: { item: Item }): ReactElement {
  const { found, nodeMatches, level } = item;
  const job = useRetrieval(item);
  const previewer = level === 'instance' && nodeMatches.find(({ node }) => node.wadoUrl);
  return (
    <>
      {found.conflict && <p className="problem selectable">{found.conflict}</p>}
      {job?.message && (
        <p className="problem selectable">
          {nameOf(job)}: {stateOf(job)}. {job.message}
        </p>
      )}
      {previewer ? (
        <Preview item={item} nodeMatch={previewer} />
      ) : found.local ? (
        <SeriesStrip row={found.local} />
      ) : (
        <p className="placeholder">
          It is on {nodeMatches.map(({ node }) => node.alias).join(' and ')}. Double-click to retrieve and
          open it.
        </p>
      )}
    </>
  );
}

export function FoundPanel({ selected }: { selected: Item[] }): ReactElement {
  const [only] = selected.length === 1 ? selected : [];
  const study = only?.found.study;
  const facts = study && [
    study.description,
    dateTimeLabel(study.date, study.time),
    only.level !== 'study' && labelOf(only),
  ];
  return (
    <section className="study-panel found" aria-label="Selected study">
      {selected.length === 0 ? (
        <p className="placeholder">
          Double-click a study to retrieve and open it. Its arrow lists its series and images.
        </p>
      ) : (
        <header>
          <h2 className="ellipsis">
            <bdi>
              {study
                ? patientLabel(study)
                : selected.every(({ level }) => level === 'study')
                  ? count(selected.length, 'study', 'studies')
                  : count(selected.length, 'row')}
            </bdi>
          </h2>
          <span className="muted ellipsis spacer">{dotted(facts ?? [])}</span>
          <ActionButtons actions={actionsForItems(selected)} />
        </header>
      )}
      {only && <Details key={only.uid} item={only} />}
    </section>
  );
}
