import { useState, type ReactElement } from 'react';
import { Deidentification, isSameProfile } from '#app/contract/deidentify/profiles';
import { stillIdentifying } from '#app/objects/identifying';
import type { StudyRow } from '#app/view/study-row';
import { count } from '../../../platform/count';
import { studyChanged, transport, useRequest } from '../../../platform/transport';
import { ActionDialog } from '../../../ui/components/ActionDialog';
import { Banner } from '../../../ui/components/Banner';
import { showDialog } from '../../../ui/components/Dialog';
import { Tick } from '../../../ui/components/Tick';
import { startJob } from '../../../ui/jobs/announce';
import { patientLabel, studyLabel } from '../../../ui/labels';
import { useOffering } from '../../../ui/nodes';
import { DeidentifyChoice } from '../../deidentify';
import { NodeChoice, useChosenNode } from './NodeChoice';
import { ObjectPicker } from './ObjectPicker';

interface Props {
  rows: readonly StudyRow[];
  /** Instances of the one study. Left out, it is all of it. */
  instanceUids: string[] | undefined;
  onClose(): void;
}

const isIncomplete = (row: StudyRow): boolean =>
  row.arriving || row.fault !== '' || !!row.purged || row.heldCount > 0;

function SendDialog({ rows, instanceUids, onClose }: Props): ReactElement {
  const first = rows[0]!;
  const nodes = useOffering('send');
  const [node, choose] = useChosenNode(nodes);
  const [commitChoice, setCommit] = useState<boolean>();
  const canCommit = node !== undefined && (node.protocol === 'dimse' || node.commitNode !== '');
  const commit = canCommit && (commitChoice ?? node.commitAfterSend);

  const { data: detail } = useRequest(
    'studies.get',
    rows.length === 1 ? { source: first.source, uid: first.uid } : null,
    [studyChanged(first)],
  );
  const [part, setPart] = useState(instanceUids && new Set(instanceUids));
  const all = detail?.series.flatMap(({ instances }) => instances.map(({ uid }) => uid)) ?? [];
  const picked = part ?? new Set(all);
  const pick = (uids: string[], on: boolean): void => {
    const next = new Set(picked);
    for (const uid of uids) next[on ? 'add' : 'delete'](uid);
    setPart(all.every((uid) => next.has(uid)) ? undefined : next);
  };
  const current = detail ? [detail.study] : rows;
  const total = part?.size ?? current.reduce((sum, row) => sum + row.instanceCount, 0);
  const identifying = current.reduce((sum, row) => sum + row.identifying, 0);
  const incomplete = current.filter(isIncomplete);

  // Naming a study whose recall fell short would only have it recalled again.
  const byObject = part !== undefined || !!detail?.study.purged;
  const selection = { source: first.source, uids: byObject ? [...picked] : rows.map(({ uid }) => uid) };
  const [wished, setDeidentification] = useState<Deidentification>();
  const required = node?.deidentify;
  const deidentification =
    required && !isSameProfile(wished?.profile, required)
      ? Deidentification.parse({ ...wished, profile: required })
      : wished;

  const send = (): void => {
    onClose();
    void startJob('Could not send', () =>
      transport.request('jobs.send', { node: node!.id, selection, commit, deidentification }),
    );
  };
  const patients = [...new Set(rows.map(patientLabel))];
  const description =
    rows.length === 1
      ? studyLabel(first)
      : `${count(rows.length, 'study', 'studies')} of ${patients.length > 3 ? count(patients.length, 'patient') : patients.join('; ')}`;
  return (
    <ActionDialog
      title="Send"
      description={description}
      action={`Send ${count(total, 'object')}`}
      disabled={!node || total === 0}
      onAction={send}
      className="stacked"
      onClose={onClose}
    >
      <NodeChoice label="To" nodes={nodes} chosen={node} onChoose={choose} onLeave={onClose} />
      {detail && <ObjectPicker series={detail.series} picked={picked} onPick={pick} />}
      {canCommit && (
        <Tick checked={commit} onChange={setCommit}>
          Ask it to confirm safe storage (commitment)
        </Tick>
      )}
      <DeidentifyChoice
        chosen={selection}
        value={deidentification}
        required={required}
        onChange={setDeidentification}
      />
      {identifying > 0 && !deidentification && (
        <Banner tone="warning">
          {rows.length === 1 ? 'This copy is' : 'These copies are'} de-identified only in part.{' '}
          {stillIdentifying(identifying)}
        </Banner>
      )}
      {incomplete.length > 0 && (
        <Banner tone="warning">
          {rows.length === 1 ? 'This study' : count(incomplete.length, 'study', 'studies')} may be incomplete.
          Only what is here now is sent.
        </Banner>
      )}
    </ActionDialog>
  );
}

/** The studies must be of one source. */
export function showSend(rows: readonly StudyRow[], instanceUids?: string[]): void {
  showDialog((close) => <SendDialog rows={rows} instanceUids={instanceUids} onClose={close} />);
}
