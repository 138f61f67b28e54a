import type { ReactElement } from 'react';
import type { OrderValues } from '#app/contract/orders/orders';
import { Button } from '../../ui/components/Button';
import { Dialog, showDialog } from '../../ui/components/Dialog';
import { Table } from '../../ui/components/Table';
import { valueLabel } from '../../ui/value-labels';

/** `RequestedProcedureCodeSequence.CodeValue` reads `Requested procedure code value`. */
export const labelOf = (key: string): string =>
  key
    .replace(/(Code)?Sequence\./, '')
    .replace(/[a-z](?=[A-Z])|(AE|SOP)(?=[A-Z][a-z])/g, '$& ')
    .replace(/ [A-Z][a-z]+/g, (word) => word.toLowerCase());

/** The values that are not empty, as a worklist gives them. */
export function ValueTable({ values }: { values: OrderValues }): ReactElement {
  return (
    <Table>
      {Object.entries(values)
        .filter(([key, value]) => value && /^[A-Z]/.test(key))
        .map(([key, value]) => (
          <tr key={key}>
            <th scope="row">{labelOf(key)}</th>
            <td>
              <bdi>{valueLabel(key, value)}</bdi>
            </td>
          </tr>
        ))}
    </Table>
  );
}

export function ShowValues({ title, values }: { title: string; values: OrderValues }): ReactElement {
  const show = (): void =>
    showDialog((close) => (
      <Dialog wide title={title} onClose={close}>
        <ValueTable values={values} />
      </Dialog>
    ));
  return (
    <Button variant="quiet" onClick={show}>
      Show…
    </Button>
  );
}
