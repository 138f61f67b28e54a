import { useState, type ReactElement } from 'react';
import type { StudyRow } from '#app/view/study-row';
import { Tick } from '../../ui/components/Tick';
import { CorrectionDialog } from './CorrectionDialog';
import { StudyPicker } from './StudyPicker';
import { identityLabel } from './labels';

export function MergeDialog({ rows, onClose }: { rows: readonly StudyRow[]; onClose(): void }): ReactElement {
  const first = rows[0]!;
  const isOther = (row: StudyRow): boolean => identityLabel(row) !== identityLabel(first);
  const [other, setOther] = useState(rows.find(isOther));
  const [keptUid, setKeptUid] = useState('');
  const pair = other ? [first, other] : [];
  const [kept, gone] = [pair.find(({ uid }) => uid === keptUid), pair.find(({ uid }) => uid !== keptUid)];
  return (
    <CorrectionDialog
      title="Merge two patients"
      changes={kept && gone && { kind: 'merge', from: { studyUid: gone.uid }, into: { studyUid: kept.uid } }}
      action="Merge"
      sides={['This patient goes', 'This patient is kept']}
      onClose={onClose}
    >
      <StudyPicker
        legend={`The same person as ${identityLabel(first)}`}
        labelOf={(row) => (isOther(row) ? identityLabel(row) : undefined)}
        value={other}
        onChange={setOther}
      />
      {other && (
        <fieldset>
          <legend>The details to keep</legend>
          {pair.map((row) => (
            <Tick key={row.uid} group="kept" checked={row === kept} onChange={() => setKeptUid(row.uid)}>
              <span>{identityLabel(row)}</span>
            </Tick>
          ))}
        </fieldset>
      )}
    </CorrectionDialog>
  );
}
