import { Check, CircleAlert, CirclePause, LoaderCircle, Lock, type LucideIcon } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import type { SortColumn, StudyRow } from '#app/contract/studies';
import { formatAge, formatDate } from '#app/dicom/format';
import { Tooltip } from '../components/Tooltip';
import { count } from '../count';
import { dateTimeLabel, momentLabel, patientLabel } from './labels';

export interface Column {
  heading: string;
  /** A track of the table's grid. */
  width: string;
  sort?: SortColumn;
  className?: string;
  text(row: StudyRow): string;
  after?(row: StudyRow): ReactNode;
}

function Marks({ row }: { row: StudyRow }): ReactElement {
  const marks: [string, LucideIcon, string | false][] = [
    ['arriving', LoaderCircle, row.arriving && 'Images are arriving'],
    ['fault', CircleAlert, row.fault !== '' && row.fault],
    ['held', CirclePause, row.heldCount > 0 && `${count(row.heldCount, 'object is', 'objects are')} held`],
    ['protected', Lock, row.protected && 'Protected'],
    ['read', Check, row.read && 'Read'],
  ];
  return (
    <>
      {marks.map(
        ([kind, Icon, label]) =>
          label && (
            <Tooltip key={kind} label={label}>
              <span className={`mark ${kind}`} role="img" aria-label={label}>
                <Icon aria-hidden />
              </span>
            </Tooltip>
          ),
      )}
    </>
  );
}

export const columns: Column[] = [
  {
    heading: 'Status',
    width: '72px',
    className: 'marks',
    text: () => '',
    after: (row) => <Marks row={row} />,
  },
  {
    heading: 'Patient',
    width: 'minmax(150px, 3fr)',
    sort: 'patientName',
    className: 'patient',
    text: patientLabel,
    after: (row) => row.synthetic && <span className="badge warning">Synthetic</span>,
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
    heading: 'Objects',
    width: '80px',
    sort: 'instanceCount',
    className: 'number',
    text: (row) => row.instanceCount.toLocaleString(),
  },
  {
    heading: 'Received',
    width: '154px',
    sort: 'receivedAt',
    className: 'muted',
    text: (row) => momentLabel(row.receivedAt),
  },
];
