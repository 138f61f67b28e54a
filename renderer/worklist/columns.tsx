import {
  Archive,
  Check,
  CircleAlert,
  CirclePause,
  Eye,
  FileLock,
  LoaderCircle,
  Lock,
  PenLine,
  Reply,
  ShieldAlert,
  ShieldCheck,
  ShieldEllipsis,
  ShieldHalf,
  type LucideIcon,
} from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import type { SortColumn } from '#app/contract/studies';
import { TEXT_IN_DOUBT } from '#app/dicom/character-sets';
import { formatAge, formatDate, formatPersonName } from '#app/dicom/format';
import { stillIdentifying } from '#app/objects/identifying';
import { priorityLabels, statusLabels, type Priority } from '#app/view/reading-status';
import type { StudyRow } from '#app/view/study-row';
import { count } from '../platform/count';
import { Tooltip } from '../ui/components/Tooltip';
import { dateTimeLabel, momentLabel, patientLabel } from '../ui/labels';
import { describeReader, useReadersOf } from '../ui/readers';
import { differenceLabel, explainDifference, canSendBack } from './differences';

export interface Column<Row = StudyRow> {
  heading: string;
  /** A track of the table's grid. */
  width: string;
  sort?: SortColumn;
  className?: string;
  /** Any other is shown until the user hides it. */
  choice?: 'always' | 'hidden';
  text(row: Row): string;
  before?(row: Row): ReactNode;
  after?(row: Row): ReactNode;
}

type Mark = [kind: string, icon: LucideIcon, label: string | false];

function commitmentMark({ commitment: { pending, committed, failed }, instanceCount }: StudyRow): Mark {
  if (failed > 0) return ['fault', ShieldAlert, `Commitment failed for ${count(failed, 'object')}`];
  if (pending > 0)
    return ['pending', ShieldEllipsis, `Commitment is awaited for ${count(pending, 'object')}`];
  if (committed >= instanceCount) return ['committed', ShieldCheck, committed > 0 && 'Committed'];
  return [
    'pending',
    ShieldHalf,
    committed > 0 && `Only ${committed.toLocaleString()} of ${count(instanceCount, 'object')} committed`,
  ];
}

export function Marks({ row }: { row: StudyRow }): ReactElement {
  const differences = row.differences?.map(explainDifference).join(' ');
  const marks: Mark[] = [
    ['arriving', LoaderCircle, row.arriving && 'Images are arriving'],
    ['fault', CircleAlert, row.fault !== '' && row.fault],
    ['held', CirclePause, row.heldCount > 0 && `${count(row.heldCount, 'object is', 'objects are')} held`],
    ['purged', Archive, !!row.purged && 'Purged. Opening it recalls it from the archive.'],
    differences || row.purged ? ['fault', ShieldAlert, differences ?? false] : commitmentMark(row),
    ['unreturned', Reply, canSendBack(row) && `${count(row.unreturned, 'new object')} to send back`],
    ['protected', Lock, row.protected && 'Protected'],
    row.locked
      ? ['read', FileLock, row.read ? 'Read and locked' : 'Locked']
      : ['read', Check, row.read && 'Read'],
  ];
  return (
    <>
      {marks.map(
        ([kind, Icon, label]) =>
          label && (
            <Tooltip key={label} label={label}>
              <span className={`mark ${kind}`} role="img" aria-label={label}>
                <Icon aria-hidden />
              </span>
            </Tooltip>
          ),
      )}
    </>
  );
}

function ReaderBadges({ row }: { row: StudyRow }): ReactElement[] {
  return useReadersOf(row).map((reader, i) => (
    <span
      key={i}
      className="badge accent reader-badge"
      role="note"
      title={describeReader(reader)}
      aria-label={describeReader(reader)}
    >
      {reader.isOpen ? <Eye aria-hidden /> : <PenLine aria-hidden />}
      <span className="ellipsis">{reader.name}</span>
    </span>
  ));
}

/** Routine is left unsaid, so that the others stand out. */
export const PriorityBadge = ({ priority }: { priority: Priority }): ReactElement | false =>
  priority !== 'routine' && (
    <span className={priority === 'stat' ? 'badge danger' : 'badge warning'}>{priorityLabels[priority]}</span>
  );

export const columns: Column[] = [
  {
    heading: 'Marks',
    width: '88px',
    choice: 'always',
    className: 'marks',
    text: () => '',
    after: (row) => <Marks row={row} />,
  },
  {
    heading: 'Status',
    width: '104px',
    sort: 'status',
    text: (row) => statusLabels[row.status],
    before: (row) => <span className="status-dot" data-status={row.status} />,
  },
  {
    heading: 'Priority',
    width: '76px',
    sort: 'priority',
    text: () => '',
    after: ({ priority }) => <PriorityBadge priority={priority} />,
  },
  {
    heading: 'Patient',
    width: 'minmax(190px, 4fr)',
    sort: 'patientName',
    className: 'patient',
    choice: 'always',
    text: patientLabel,
    after: (row) => (
      <>
        <ReaderBadges row={row} />
        {row.synthetic && <span className="badge warning">Synthetic</span>}
        {row.identifying > 0 && (
          <span className="badge warning" title={stillIdentifying(row.identifying)}>
            May identify
          </span>
        )}
        {row.textInDoubt && (
          <span className="badge" title={`${TEXT_IN_DOUBT} Choose Character set… in its menu.`}>
            Character set?
          </span>
        )}
        {row.purged && <span className="badge">In archive</span>}
        {row.unmatched && (
          <span className="badge warning" title={row.unmatched}>
            Unmatched
          </span>
        )}
        {row.differences && <span className="badge warning">{differenceLabel(row.differences)}</span>}
        {row.fault && <span className="badge danger">Incomplete</span>}
      </>
    ),
  },
  { heading: 'Patient ID', width: 'minmax(90px, 2.2fr)', sort: 'patientId', text: (row) => row.patientId },
  {
    heading: 'Born',
    width: '108px',
    sort: 'birthDate',
    text: (row) => formatDate(row.birthDate, navigator.language),
  },
  {
    heading: 'Age, sex',
    width: '78px',
    text: (row) => [formatAge(row.birthDate, row.date, row.age), row.sex].filter(Boolean).join(', '),
  },
  { heading: 'Study date', width: '154px', sort: 'date', text: (row) => dateTimeLabel(row.date, row.time) },
  {
    heading: 'Modality',
    width: 'minmax(88px, 0.8fr)',
    sort: 'modalities',
    text: (row) => row.modalities.join(', '),
  },
  {
    heading: 'Description',
    width: 'minmax(120px, 3fr)',
    sort: 'description',
    text: (row) => row.description,
  },
  {
    heading: 'Accession',
    width: 'minmax(96px, 1.8fr)',
    sort: 'accessionNumber',
    text: (row) => row.accessionNumber,
  },
  {
    heading: 'Referrer',
    width: 'minmax(120px, 2fr)',
    choice: 'hidden',
    text: (row) => formatPersonName(row.referringPhysician),
  },
  { heading: 'Institution', width: 'minmax(120px, 2fr)', choice: 'hidden', text: (row) => row.institution },
  {
    heading: 'Series',
    width: '64px',
    className: 'number',
    choice: 'hidden',
    text: (row) => row.seriesCount.toLocaleString(),
  },
  {
    heading: 'Objects',
    width: '80px',
    sort: 'instanceCount',
    className: 'number',
    text: (row) => (row.instanceCount + (row.purged ?? 0)).toLocaleString(),
  },
  {
    heading: 'Received',
    width: '154px',
    sort: 'receivedAt',
    className: 'muted',
    choice: 'hidden',
    text: (row) => momentLabel(row.receivedAt),
  },
];
