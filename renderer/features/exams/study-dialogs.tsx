import './exams.css';
import { ClipboardList, FileSearch } from 'lucide-react';
import { useState, type ReactElement } from 'react';
import { dotted } from '#app/base/bidi';
import { LIBRARY } from '#app/contract/studies';
import { formatPersonName } from '#app/dicom/format';
import type { Match } from '#app/dicom/match';
import type { StudyRow } from '#app/view/study-row';
import { may } from '../../platform/access';
import { studyChanged, transport, useRequest } from '../../platform/transport';
import { Button } from '../../ui/components/Button';
import { Dialog, showDialog } from '../../ui/components/Dialog';
import type { MenuAction } from '../../ui/components/Menu';
import { Problem } from '../../ui/components/Problem';
import { Select } from '../../ui/components/Select';
import { Table } from '../../ui/components/Table';
import { attempt } from '../../ui/components/toast';
import { dateTimeLabel, patientLabel, studyLabel } from '../../ui/labels';
import { openStudy } from '../../ui/navigation';
import { offering } from '../../ui/nodes';
import { addToDisc } from '../media';

interface Props {
  study: StudyRow;
  onClose(): void;
}

function ReportDialog({ study, onClose }: Props): ReactElement {
  const { data, error } = useRequest('reports.fetch', { studyUid: study.uid });
  const last = data?.reports.at(-1);
  const leaving = (act: () => void) => (): void => {
    onClose();
    act();
  };
  const buttons = (
    <>
      {last && <Button onClick={leaving(() => addToDisc([study]))}>Write to disc…</Button>}
      {last && (
        <Button
          needs="frames.get"
          onClick={leaving(() => openStudy({ source: LIBRARY, uid: study.uid }, last.seriesUid, last.uid))}
        >
          Open with the images
        </Button>
      )}
      <Button onClick={onClose}>OK</Button>
    </>
  );
  return (
    <Dialog
      wide
      title={`Report on ${patientLabel(study)}`}
      description={studyLabel(study)}
      onClose={onClose}
      footer={buttons}
    >
      {!data && !error && <p className="muted">Asking…</p>}
      <Problem text={error || data?.incomplete} />
      {data?.reports.length === 0 && <p className="muted">{data.source} has no report on this study.</p>}
      {data?.reports.map(({ uid, values }, i) => (
        <article key={`${uid} ${i}`} className="fetched-report selectable">
          <p className="muted">
            {dotted([
              values.InterpretationTypeID === 'AMENDMENT' ? 'Amendment' : 'Report',
              formatPersonName(values.InterpretationAuthor ?? ''),
              `from ${data.source}`,
              'kept with the study',
            ])}
          </p>
          <p>{values.InterpretationText || values.InterpretationDiagnosisDescription}</p>
          {values.Impressions && <h3>Impressions</h3>}
          <p>{values.Impressions}</p>
        </article>
      ))}
    </Dialog>
  );
}

const milestones = {
  Scheduled: 'ScheduledStudyStart',
  Arrived: 'StudyArrival',
  Started: 'Study',
  Completed: 'StudyCompletion',
  Verified: 'StudyVerified',
  Read: 'StudyRead',
};

const factsOf = (values: Match): [string, string | undefined][] => [
  ['Status', values.StudyStatusID?.toLowerCase()],
  ['Priority', values.StudyPriorityID?.toLowerCase()],
  ['Reason', values.ReasonForStudy],
  ['Accession number', values.AccessionNumber],
  ...Object.entries(milestones).map(([label, stem]): [string, string] => [
    label,
    dateTimeLabel(values[`${stem}Date`] ?? '', values[`${stem}Time`] ?? ''),
  ]),
];

interface Subject {
  studyUid: string;
  patient: string;
  description: string;
}

function StatusDialog({
  studyUid,
  patient,
  description,
  onClose,
}: Subject & { onClose(): void }): ReactElement {
  const [node, setNode] = useState('');
  const { data, error } = useRequest('studyStatus.get', { studyUid, node: node || undefined }, [
    studyChanged({ source: LIBRARY, uid: studyUid }),
  ]);
  const tell = (event: 'arrived' | 'verified', label: string): ReactElement => (
    <Button
      disabled={!may('studyStatus.tell')}
      onClick={() =>
        void attempt('Could not set the status', () =>
          transport.request('studyStatus.tell', { studyUid, event }),
        )
      }
    >
      {label}
    </Button>
  );
  const buttons = (
    <>
      {tell('arrived', 'Patient arrived')}
      {tell('verified', 'Study verified')}
      <Button onClick={onClose}>OK</Button>
    </>
  );
  return (
    <Dialog title={`Status of ${patient}`} description={description} onClose={onClose} footer={buttons}>
      <Select
        aria-label="According to"
        className="full-width"
        value={node}
        options={offering('study-management').map(({ id, alias }) => [id, `According to ${alias}`])}
        none="According to this station"
        onChange={setNode}
      />
      <Problem text={error} />
      <Table>
        {factsOf(data ?? {}).map(([label, value]) => (
          <tr key={label}>
            <th>{label}</th>
            <td>{value}</td>
          </tr>
        ))}
      </Table>
    </Dialog>
  );
}

export function showStatus(subject: Subject): void {
  showDialog((close) => <StatusDialog {...subject} onClose={close} />);
}

/** Each is offered once some node is set up for it. */
export function workflowActions(rows: readonly StudyRow[]): MenuAction[] {
  const study = rows[0]!;
  const report = (): void => showDialog((close) => <ReportDialog study={study} onClose={close} />);
  const status = (): void =>
    showStatus({ studyUid: study.uid, patient: patientLabel(study), description: studyLabel(study) });
  const disabled = rows.length > 1;
  return [
    ...(offering('reports').length > 0
      ? [{ label: 'Fetch report', icon: FileSearch, disabled, run: report }]
      : []),
    ...(offering('study-management').length > 0
      ? [{ label: 'Study status…', icon: ClipboardList, disabled, run: status }]
      : []),
  ];
}
