import { useEffect, useState, type ReactElement } from 'react';
import { dotted } from '#app/base/bidi';
import type { Job } from '#app/contract/jobs';
import { clashLabels, placeLabel, type Clash } from '#app/contract/transfer/clashes';
import { formatDate } from '#app/dicom/format';
import type { Patient, StudyRow } from '#app/view/study-row';
import { transport } from '../../platform/transport';
import { Button } from '../../ui/components/Button';
import { confirm } from '../../ui/components/confirm';
import { Dialog, showDialog } from '../../ui/components/Dialog';
import { attempt } from '../../ui/components/toast';
import { retryJobs } from '../../ui/jobs/store';
import { patientLabel } from '../../ui/labels';
import { EditDialog } from '../corrections';

const whoIs = (patient: Patient): string =>
  dotted([
    patientLabel(patient),
    `ID ${patient.patientId || 'none'}`,
    patient.birthDate && `born ${formatDate(patient.birthDate, navigator.language)}`,
    patient.sex,
  ]);

interface Props {
  job: Job;
  clashes: Clash[];
  /** Those of the studies that are in the library. */
  rows: StudyRow[];
  onClose(): void;
}

function ClashDialog({ job, clashes, rows, onClose }: Props): ReactElement {
  const sendAnyway = async (own: Clash[]): Promise<void> => {
    const question = {
      title: 'Send it as it is?',
      message: `${whoIs(own[0]!.patient)}\n${job.peer} may file the study with ${whoIs(own[0]!.other)}. Your decision goes in the audit trail.`,
      action: 'Send',
      danger: true,
    };
    if (!(await confirm(question))) return;
    await attempt('Could not send the study', async () => {
      await transport.request('clashes.accept', { job: job.id, seals: own.map(({ seal }) => seal) });
      onClose();
      await retryJobs([job]);
    });
  };
  const edit = (study: StudyRow): void => {
    onClose();
    showDialog((close) => <EditDialog study={study} onClose={close} />);
  };
  return (
    <Dialog
      title="These numbers are someone else’s"
      description={`${job.peer} could file an outside study in the wrong chart. Give the study your own numbers and retry the job, or send it as it is if this is one person.`}
      onClose={onClose}
      footer={<Button onClick={onClose}>Close</Button>}
    >
      {[...Map.groupBy(clashes, ({ studyUid }) => studyUid)].map(([studyUid, own]) => {
        const row = rows.find(({ uid }) => uid === studyUid);
        return (
          <section key={studyUid} className="clash selectable">
            <h3>{whoIs(own[0]!.patient)}</h3>
            {own.map((clash) => (
              <p key={clash.seal}>
                The {clashLabels[clash.keyword]} <bdi>{clash.value}</bdi> {placeLabel(clash, job.peer)} is
                that of <strong>{whoIs(clash.other)}</strong>
              </p>
            ))}
            {!row && (
              <p className="muted">To change its numbers, open the files and choose Import or forward.</p>
            )}
            <div>
              {row && (
                <Button variant="primary" needs="corrections.apply" onClick={() => edit(row)}>
                  Edit details…
                </Button>
              )}
              <Button needs="clashes.accept" onClick={() => void sendAnyway(own)}>
                Send as it is…
              </Button>
            </div>
          </section>
        );
      })}
    </Dialog>
  );
}

/** For a failed send. It shows only if a clash is what stopped it. */
export function ClashButton({ job }: { job: Job }): ReactElement | null {
  const [clashes, setClashes] = useState<Clash[]>([]);
  const { id, updatedAt } = job;
  useEffect(() => {
    let isCurrent = true;
    void transport
      .request('clashes.list', { job: id })
      .catch(() => [])
      .then((found) => isCurrent && setClashes(found));
    return () => {
      isCurrent = false;
    };
  }, [id, updatedAt]);
  const show = (): Promise<void> =>
    attempt('Could not show the clash', async () => {
      const rows = await transport.request('studies.local', { uids: job.studyUids });
      showDialog((close) => <ClashDialog job={job} clashes={clashes} rows={rows} onClose={close} />);
    });
  if (clashes.length === 0) return null;
  return (
    <Button variant="primary" onClick={() => void show()}>
      Settle…
    </Button>
  );
}
