import type { ReactElement } from 'react';
import { may } from '../../platform/access';
import { Button } from '../../ui/components/Button';
import { showDialog } from '../../ui/components/Dialog';
import { sentenceCase } from '../../ui/labels';
import { LinkDialog } from './LinkDialog';
import { Listing, PatientCell, when } from './Listing';
import { ShowValues } from './ValueTable';

export function PerformedList(): ReactElement {
  return (
    <Listing
      request="orders.performed"
      noun="performed steps"
      placeholder="Name, patient ID, accession number or station"
      narrowing="Only unmatched"
      headings={['Start', 'Patient', 'Accession', 'Station', 'Status', 'Order', '']}
      row={({ uid, sender, values, unmatched, orders }) => (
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
            {unmatched ? `Unmatched. ${unmatched}` : `Linked to ${orders.join(', ')}`}
          </td>
          <td className="tight">
            {unmatched && may('orders.link') && (
              <Button
                variant="quiet"
                onClick={() =>
                  showDialog((close) => <LinkDialog uid={uid} values={values} onClose={close} />)
                }
              >
                Link…
              </Button>
            )}
            <ShowValues title={`Performed step ${values.PerformedProcedureStepID ?? ''}`} values={values} />
          </td>
        </tr>
      )}
    />
  );
}
