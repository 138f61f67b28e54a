import './documents.css';
import type { ReactElement } from 'react';
import { relationOf } from '#app/view/study';
import { CommandButton } from '../../commands/CommandButton';
import { showDocument, useActiveViewport, type ViewerStudy } from '../../viewer/api';
import type { TabProps } from '../../viewer/extensions';
import { formatWhen, useDocuments } from './document-list';
import { useOwnStudy, useStudiesFor } from './studies';

function StudyDocuments({
  tabId,
  study,
  own,
}: TabProps & { study: ViewerStudy; own: ViewerStudy }): ReactElement {
  const entries = useDocuments(study).filter(({ kind }) => kind !== 'key-objects');
  const shownUid = useActiveViewport(tabId)?.documentUid;
  return (
    <ul className="document-list">
      {entries.map(({ uid, title, detail, at, superseded }) => (
        <li key={uid}>
          <button
            type="button"
            className="list-entry"
            aria-current={uid === shownUid}
            onClick={() => showDocument(tabId, study.row.uid, uid)}
          >
            <span>
              {title} {superseded && <span className="badge">Superseded</span>}
              {study !== own && <span className="badge warning">{relationOf(study.row, own.row)}</span>}
            </span>
            <span className="muted">{[detail, formatWhen(...at)].filter(Boolean).join(' · ')}</span>
          </button>
        </li>
      ))}
    </ul>
  );
}

export function DocumentsPanel({ tabId }: TabProps): ReactElement | undefined {
  const own = useOwnStudy(tabId);
  const studies = useStudiesFor(tabId, []);
  return (
    own && (
      <div>
        <div className="document-actions">
          <CommandButton id="writeReport" text="Write" />
          <span className="spacer" />
          <CommandButton id="recordVoice" />
          <CommandButton id="attachPdf" />
          <CommandButton id="exportMeasurements" />
          <CommandButton id="snapshot" />
          <CommandButton id="attributes" />
        </div>
        {studies.map((study) => (
          <StudyDocuments key={study.row.uid} tabId={tabId} study={study} own={own} />
        ))}
      </div>
    )
  );
}
