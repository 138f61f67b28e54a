import './documents.css';
import { LayoutGrid, Pencil, X } from 'lucide-react';
import { useState, type ReactElement } from 'react';
import { BEST_IN_SET, bestInSetModifiers, localTitle, titles } from '#app/objects/key-objects/titles';
import { sameCode, type Code } from '#app/objects/sr/code';
import { relationOf } from '#app/view/study';
import { may } from '../../platform/access';
import { count } from '../../platform/count';
import { draftKeyOf } from '../../platform/draft-key';
import { useRequest } from '../../platform/transport';
import { Button, IconButton } from '../../ui/components/Button';
import { Select } from '../../ui/components/Select';
import { attempt } from '../../ui/components/toast';
import { useBusy } from '../../ui/use-busy';
import { showDocument, type ViewerStudy } from '../../viewer/api';
import type { TabProps } from '../../viewer/extensions';
import { ReferenceLink } from './ReferenceLink';
import { formatWhen, useDocuments, type DocumentEntry } from './document-list';
import { discardMarks, draftOf, keyDrafts, referenceTo, saveSelection, type KeyDraft } from './key-images';
import { useOwnStudy, useStudiesFor } from './studies';

interface OwnProps extends TabProps {
  own: ViewerStudy;
}

const THUMBNAIL = 44;
const MOST_LISTED = 200;
const idOf = (code: Code | undefined): string => (code ? `${code.scheme} ${code.value}` : '');
const optionsOf = (codes: readonly Code[]): [string, string][] =>
  codes.map((code) => [idOf(code), code.meaning]);

function Marks({ tabId, own, draft }: OwnProps & { draft: KeyDraft }): ReactElement {
  const studies = useStudiesFor(tabId, draft.images);
  const [busy, run] = useBusy();
  const remembered = useRequest('settings.get', {}, ['settings.changed']).data?.reader.keyTitles ?? [];
  const offered = [...titles, ...remembered.map(localTitle), ...(draft.title ? [draft.title] : [])];
  const choices = [...new Map(offered.map((code) => [idOf(code), code])).values()];
  const change = (part: Partial<KeyDraft>): void =>
    void keyDrafts.change(draftKeyOf(own.row), (now) => now && { ...now, ...part });
  const chooseTitle = (id: string): void => {
    const title = choices.find((code) => idOf(code) === id);
    change({ title, modifier: sameCode(title, BEST_IN_SET) ? bestInSetModifiers[0] : undefined });
  };

  return (
    <fieldset className="document-form" aria-label="Unsaved key images" disabled={busy}>
      <h3>
        {count(draft.images.length, 'image')} · {draft.supersedes.length > 0 ? 'new version' : 'not saved'}
      </h3>
      {draft.images.map((image, i) => (
        <div key={`${image.uid} ${image.frame} ${i}`} className="document-row">
          <ReferenceLink
            tabId={tabId}
            studies={studies}
            reference={referenceTo(image)}
            thumbnail={THUMBNAIL}
          />
          <span className="spacer" />
          <IconButton
            icon={X}
            label="Remove the mark"
            onClick={() => change({ images: draft.images.toSpliced(i, 1) })}
          />
        </div>
      ))}
      <Select
        aria-label="Title"
        value={idOf(draft.title)}
        options={[...optionsOf(choices), ['', 'A title of your own…']]}
        onChange={chooseTitle}
      />
      {!draft.title && (
        <input
          aria-label="Your title"
          placeholder="Your title"
          maxLength={64}
          value={draft.ownTitle}
          onChange={({ target }) => change({ ownTitle: target.value })}
        />
      )}
      {sameCode(draft.title, BEST_IN_SET) && (
        <Select
          aria-label="Best in"
          value={idOf(draft.modifier)}
          options={optionsOf(bestInSetModifiers)}
          none={draft.modifier ? undefined : 'Choose the set'}
          onChange={(chosen) =>
            change({ modifier: bestInSetModifiers.find((code) => idOf(code) === chosen) })
          }
        />
      )}
      <textarea
        aria-label="Description"
        placeholder="Description"
        value={draft.description}
        onChange={({ target }) => change({ description: target.value })}
      />
      <div className="document-row">
        <Button
          onClick={() => void run('Could not discard the marks', () => discardMarks(draftKeyOf(own.row)))}
        >
          Discard
        </Button>
        <Button
          variant="primary"
          disabled={draft.images.length === 0}
          onClick={() => void run('Could not save the key images', () => saveSelection(tabId, own, draft))}
        >
          Save selection
        </Button>
      </div>
    </fieldset>
  );
}

function Saved({
  tabId,
  own,
  study,
  entry,
}: OwnProps & { study: ViewerStudy; entry: DocumentEntry }): ReactElement {
  const [open, setOpen] = useState(false);
  const studies = useStudiesFor(tabId, (open && entry.evidence) || []);
  const { references = [], modifier, description } = entry.selection ?? {};
  const next = open && !entry.superseded && study === own && draftOf(entry, study.row.uid);
  const edit = async (draft: KeyDraft): Promise<void> => {
    if (await discardMarks(draftKeyOf(own.row))) await keyDrafts.change(draftKeyOf(own.row), () => draft);
  };
  return (
    <li>
      <button type="button" className="list-entry" aria-expanded={open} onClick={() => setOpen(!open)}>
        <span>
          {entry.title}
          {modifier && `: ${modifier.meaning}`}{' '}
          {entry.superseded && <span className="badge">Superseded</span>}
          {study !== own && <span className="badge warning">{relationOf(study.row, own.row)}</span>}
        </span>
        <span className="muted">
          {entry.selection
            ? `${count(references.length, 'image')} · ${formatWhen(...entry.at)}`
            : entry.detail}
        </span>
      </button>
      {open && (
        <div className="document-form">
          {description && <p className="report-value selectable">{description}</p>}
          {references.slice(0, MOST_LISTED).map((reference, i) => (
            <ReferenceLink
              key={i}
              tabId={tabId}
              studies={studies}
              reference={reference}
              thumbnail={THUMBNAIL}
            />
          ))}
          {references.length > MOST_LISTED && <p className="muted">Open it to see the rest.</p>}
          <div className="document-row">
            <Button icon={LayoutGrid} onClick={() => showDocument(tabId, study.row.uid, entry.uid)}>
              Open
            </Button>
            {next && may('objects.store') && (
              <Button
                icon={Pencil}
                onClick={() => void attempt('Could not edit the selection', () => edit(next))}
              >
                Edit
              </Button>
            )}
          </div>
        </div>
      )}
    </li>
  );
}

function Selections({ tabId, own, study }: OwnProps & { study: ViewerStudy }): ReactElement {
  const inOwn = useDocuments(own);
  const isCopy = ({ uid }: DocumentEntry): boolean =>
    study !== own && inOwn.some(({ selection }) => selection?.copies.includes(uid));
  const entries = useDocuments(study).filter((entry) => entry.kind === 'key-objects' && !isCopy(entry));
  return (
    <ul className="document-list">
      {entries.map((entry) => (
        <Saved key={entry.uid} tabId={tabId} own={own} study={study} entry={entry} />
      ))}
    </ul>
  );
}

export function KeyImagesPanel({ tabId }: TabProps): ReactElement | undefined {
  const own = useOwnStudy(tabId);
  const studies = useStudiesFor(tabId, []);
  const draft = keyDrafts.use(draftKeyOf(own?.row));
  return (
    own && (
      <div>
        {draft && draft.images.length + draft.supersedes.length > 0 ? (
          <Marks tabId={tabId} own={own} draft={draft} />
        ) : (
          may('objects.store') && (
            <p className="muted document-form">Mark the image on show with the star in the toolbar.</p>
          )
        )}
        {studies.map((study) => (
          <Selections key={study.row.uid} tabId={tabId} own={own} study={study} />
        ))}
      </div>
    )
  );
}
