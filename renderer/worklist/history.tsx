import type { ReactElement } from 'react';
import { dotted } from '#app/base/bidi';
import { formatPersonName } from '#app/dicom/format';
import type { StudyRow } from '#app/view/study-row';
import { count } from '../platform/count';
import { useRequest } from '../platform/transport';
import { Dialog, showDialog } from '../ui/components/Dialog';
import { Table, changeCells } from '../ui/components/Table';
import { dateTimeLabel, patientLabel, spaced } from '../ui/labels';

const reasons: Record<string, string> = { CORRECT: 'Corrected by a person', COERCE: 'Changed automatically' };

function HistoryDialog({ study, onClose }: { study: StudyRow; onClose(): void }): ReactElement {
  const { data, error } = useRequest('studies.history', { source: study.source, uid: study.uid });
  return (
    <Dialog wide title={`Change history of ${patientLabel(study)}`} onClose={onClose} closeLabel="OK">
      {!data?.length && (
        <p className="muted">
          {error || (data ? 'No object of this study records a change.' : 'Reading the study…')}
        </p>
      )}
      {data?.map((record, i) => (
        <Table
          key={i}
          className="history"
          caption={
            <>
              {dotted([
                reasons[record.reason] ?? record.reason,
                formatPersonName(record.who),
                record.system,
                dateTimeLabel(record.at.slice(0, 8), record.at.slice(8, 14)),
                count(record.count, 'object'),
              ])}
              {record.why && <p className="muted">{record.why}</p>}
            </>
          }
          headings={['Attribute', 'Before', 'After']}
        >
          {record.changes.map(({ keyword, before, now }) => (
            <tr key={keyword}>
              <th scope="row">{spaced(keyword)}</th>
              {changeCells(keyword, before, now)}
            </tr>
          ))}
        </Table>
      ))}
    </Dialog>
  );
}

export function showHistory(study: StudyRow): void {
  showDialog((close) => <HistoryDialog study={study} onClose={close} />);
}
