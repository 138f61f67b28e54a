import type { ReactElement } from 'react';
import { sentenceCase } from '../../ui/labels';
import { Listing, PatientCell, when } from './Listing';
import { ShowValues } from './ValueTable';

export function OrderList(): ReactElement {
  return (
    <Listing
      request="orders.list"
      noun="orders"
      placeholder="Name, patient ID, accession or order number"
      narrowing="Only unfinished"
      headings={['Start', 'Patient', 'Accession', 'Procedure', 'Station', 'Status', '']}
      row={({ id, values }) => (
        <tr key={id}>
          <td className="tight">
            {when(values.ScheduledProcedureStepStartDate, values.ScheduledProcedureStepStartTime)}
          </td>
          <PatientCell values={values} />
          <td className="tight">{values.AccessionNumber}</td>
          <td>{values.ScheduledProcedureStepDescription}</td>
          <td>
            {values.Modality} <span className="muted">{values.ScheduledStationAETitle}</span>
          </td>
          <td className="tight">{sentenceCase(values.ScheduledProcedureStepStatus)}</td>
          <td className="tight">
            <ShowValues title={`Order ${values.AccessionNumber ?? ''}`} values={values} />
          </td>
        </tr>
      )}
    />
  );
}
