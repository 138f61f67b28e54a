import type { ReactElement } from 'react';
import { pointIndexOf } from '#app/analysis/track/course';
import { headingsOf, lesionText, rowsOf } from '#app/analysis/track/words';
import { formatPersonName } from '#app/dicom/format';
import { Button } from '../../ui/components/Button';
import { Dialog, showDialog } from '../../ui/components/Dialog';
import type { TabProps } from '../../viewer/extensions';
import { usePatient, type Patient } from './patient';
import { Plot } from './Plot';
import { SaveButton } from './Verdict';

function LesionTable({ patient }: { patient: Patient }): ReactElement {
  const { course, assessments, notices } = patient;
  const [dates, own] = [headingsOf(course), pointIndexOf(course, patient.own.uid)];
  const warnings = new Set([...assessments.flatMap(({ refusals }) => refusals), ...notices]);
  if (course.lesions.length === 0) return <p className="muted">No lesions are tracked for this patient.</p>;
  return (
    <div className="lesion-overview">
      <div className="lesion-table" tabIndex={0} role="group" aria-label="Table">
        <table>
          <thead>
            <tr>
              <th scope="col">Lesion</th>
              {dates.map((date, i) => (
                <th key={i} scope="col" data-own={i === own}>
                  {date}
                  {i === own && <span className="muted"> · this study</span>}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rowsOf(patient).map(({ heading, lesion, cells }) => (
              <tr key={lesion?.uid ?? heading} className={lesion ? 'of-lesion' : 'of-all'}>
                <th scope="row">
                  <bdi>{heading}</bdi> {lesion && <small>{lesionText(lesion)}</small>}
                </th>
                {cells.map(([text, under], i) => (
                  <td key={i} data-own={i === own}>
                    {text} {under && <small>{under}</small>}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {[...warnings].map((text) => (
        <p key={text} className="lesion-warning">
          {text}
        </p>
      ))}
      {assessments.flatMap(({ notes }, i) =>
        notes.map((note) => (
          <p key={`${i} ${note}`} className="muted">
            {dates[i]}: {note}
          </p>
        )),
      )}
      <Plot tracking={patient} />
    </div>
  );
}

function TableDialog({ tabId, onClose }: TabProps & { onClose(): void }): ReactElement {
  const patient = usePatient(tabId);
  const row = typeof patient === 'object' ? patient.own.row : undefined;
  const footer = (
    <>
      <Button onClick={onClose}>Close</Button>
      {typeof patient === 'object' && <SaveButton tabId={tabId} patient={patient} />}
    </>
  );
  const title = ['Lesions over time', row && formatPersonName(row.patientName), row?.patientId];
  return (
    <Dialog title={[...new Set(title)].filter(Boolean).join(' · ')} wide footer={footer} onClose={onClose}>
      {typeof patient === 'object' ? (
        <LesionTable patient={patient} />
      ) : (
        <p className="muted">{patient ?? 'Reading…'}</p>
      )}
    </Dialog>
  );
}

export const showTable = (tabId: string): void =>
  showDialog((close) => <TableDialog tabId={tabId} onClose={close} />);
