import './states.css';
import type { ReactElement } from 'react';
import { LIBRARY } from '#app/contract/studies';
import { formatDate, formatPersonName, formatTime } from '#app/dicom/format';
import { CommandButton } from '../../commands/CommandButton';
import { attempt } from '../../ui/components/toast';
import { useActiveViewport, useViewer } from '../../viewer/api';
import type { TabProps } from '../../viewer/extensions';
import { tabState } from '../../viewer/store';
import { chooseNoState, chooseState } from './choose';
import { setsOf, states } from './store';

/** The states of the study in the active viewport, which may be a prior. */
export function StatesPanel({ tabId }: TabProps): ReactElement | undefined {
  const { study, view } = useActiveViewport(tabId) ?? {};
  const loaded = states.use(study);
  const anyApplied = useViewer(
    (viewer) =>
      tabState(tabId, viewer).cells.find(
        (cell) => cell.view?.studyUid === study?.row.uid && cell.view?.stateUid,
      )?.view?.stateUid,
  );
  if (!study) return undefined;
  const chosen = view?.stateUid ?? anyApplied ?? '';
  const sets = setsOf(loaded);
  return (
    <div className="states">
      {sets.length > 0 && (
        <div className="state-list">
          <button
            type="button"
            className="list-entry"
            aria-pressed={!chosen}
            onClick={() => void attempt('Could not take the state off', () => chooseNoState(tabId, study))}
          >
            None
          </button>
          {sets.map(({ uids, members }) => {
            const { label, description, creator, date, time } = members[0]!;
            const when = `${formatDate(date, navigator.language)} ${formatTime(time)}`.trim();
            return (
              <button
                key={uids[0]}
                type="button"
                className="list-entry"
                aria-pressed={uids.includes(chosen)}
                onClick={() =>
                  void attempt('Could not apply the state', () => chooseState(tabId, study, uids[0]!))
                }
              >
                <span>{label || 'Unnamed'}</span>
                {description && <small>{description}</small>}
                <small className="muted">
                  {[formatPersonName(creator), when].filter(Boolean).join(' · ')}
                </small>
              </button>
            );
          })}
        </div>
      )}
      {loaded?.map(
        ({ uid, error }) =>
          error && (
            <p key={uid} className="problem">
              A state cannot be read. {error}
            </p>
          ),
      )}
      {loaded?.length === 0 && (
        <p className="muted">None in {study.row.source === LIBRARY ? 'this study' : 'the opened files'}.</p>
      )}
      <CommandButton id="saveState" text="Save state…" />
    </div>
  );
}
