import type { ReactElement } from 'react';
import { Listing, PatientCell, sentenceCase, when } from './Listing';

export function PerformedList(): ReactElement {
  return (
    <Listing
      request="orders.performed"
      noun="performed steps"
      placeholder="Name, patient ID, accession number or station"
      narrowing="Only unmatched"
      headings={['Start', 'Patient', 'Accession', 'Station', 'Status', 'Order']}
      row={({ uid, sender, values, unmatched }) => (
        <tr key={uid}>
          <td className="tight">
            {when(values.PerformedProcedureStepStartDate, values.PerformedProcedureStepStartTime)}
          </td>
          <PatientCell values={values} />
          <td className="tight">{values.AccessionNumber}</td>
          <td>
            {values.Modality} <span className="muted">{sender}</span>
          </td>
          <td>
            {sentenceCase(values.PerformedProcedureStepStatus)}
            <p className="muted">
              {values.reason ||
                (Number(values.seriesCount) > 0 &&
                  `Series: ${values.seriesCount}, images: ${values.imageCount}`)}
            </p>
          </td>
          <td className={unmatched ? 'problem' : undefined}>
            {unmatched ? `Unmatched. ${unmatched}` : 'Linked'}
          </td>
        </tr>
      )}
    />
  );
}
