import { useState, type ReactElement } from 'react';
import { isolated } from '#app/base/bidi';
import type { Order, OrderValues } from '#app/contract/orders/orders';
import { formatPersonName } from '#app/dicom/format';
import { withIsoDates } from '#app/dicom/search-words';
import { transport, useRequest } from '../../platform/transport';
import { ActionDialog } from '../../ui/components/ActionDialog';
import { Table } from '../../ui/components/Table';
import { attempt } from '../../ui/components/toast';
import { sentenceCase } from '../../ui/labels';
import { PatientCell, when } from './Listing';

interface Props {
  uid: string;
  values: OrderValues;
  onClose(): void;
}

const whoIs = ({ PatientName = '', PatientID }: OrderValues): string =>
  `${isolated(formatPersonName(PatientName)) || 'No name'}, ID ${PatientID || 'none'}`;

/** Finds the order of a performed step that matched none. */
export function LinkDialog({ uid, values, onClose }: Props): ReactElement {
  const [text, setText] = useState('');
  const [chosen, setChosen] = useState<Order & { samePatient: boolean }>();
  const { data, error } = useRequest(
    'orders.candidates',
    { uid, text: withIsoDates(text, navigator.language) },
    ['orders.changed'],
  );
  const link = (): Promise<void> =>
    attempt('Could not link the step', async () => {
      await transport.request('orders.link', { uid, order: chosen!.id, otherPatient: !chosen!.samePatient });
      onClose();
    });
  const isOtherPatient = chosen?.samePatient === false;
  const start = when(values.PerformedProcedureStepStartDate, values.PerformedProcedureStepStartTime);
  return (
    <ActionDialog
      wide
      title="Link the step to an order"
      description={`${whoIs(values)} · ${values.Modality} · ${start}\nThe order takes the step’s status, for good. No image is changed.`}
      action={isOtherPatient ? 'Link to another patient’s order' : 'Link'}
      danger={isOtherPatient}
      disabled={!chosen}
      onAction={link}
      onClose={onClose}
    >
      <div className="listing-search">
        <input
          type="search"
          aria-label="Search the orders"
          placeholder="Name, patient ID, accession or order number"
          maxLength={256}
          value={text}
          onChange={({ target }) => {
            setText(target.value);
            setChosen(undefined);
          }}
        />
      </div>
      {error && <p className="problem">{error}</p>}
      {data?.length === 0 && <p className="muted">No order matches.</p>}
      <div className="listing-rows">
        <Table className="listing">
          {data?.map((order) => (
            <tr key={order.id} onClick={() => setChosen(order)}>
              <td className="tight">
                <input
                  type="radio"
                  name="order"
                  aria-label={`Order ${order.values.AccessionNumber}`}
                  checked={chosen?.id === order.id}
                  onChange={() => setChosen(order)}
                />
              </td>
              <td className="tight">
                {when(
                  order.values.ScheduledProcedureStepStartDate,
                  order.values.ScheduledProcedureStepStartTime,
                )}
              </td>
              <PatientCell values={order.values} />
              <td className="tight">{order.values.AccessionNumber}</td>
              <td>{order.values.ScheduledProcedureStepDescription}</td>
              <td className="tight">{sentenceCase(order.values.ScheduledProcedureStepStatus)}</td>
            </tr>
          ))}
        </Table>
      </div>
      {isOtherPatient && (
        <p className="problem" role="alert">
          This order is for {whoIs(chosen.values)}, and the step names {whoIs(values)}.
        </p>
      )}
    </ActionDialog>
  );
}
