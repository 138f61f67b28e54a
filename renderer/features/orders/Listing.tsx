import './orders.css';
import { useState, type ReactElement, type ReactNode } from 'react';
import type { OrderValues } from '#app/contract/orders/orders';
import type { RequestOutput } from '#app/contract/requests';
import { formatDate, formatPersonName, formatTime } from '#app/dicom/format';
import { withIsoDates } from '#app/dicom/search-words';
import { useRequest } from '../../platform/transport';
import { Table } from '../../ui/components/Table';
import { Tick } from '../../ui/components/Tick';

const SHOWN = 100;

type Name = 'orders.list' | 'orders.performed' | 'hl7.log';

type RowOf<N extends Name> = RequestOutput<N> extends (infer Row)[] ? Row : never;

interface Props<N extends Name> {
  request: N;
  /** What the rows are, in the plural. */
  noun: string;
  placeholder: string;
  /** The label of the box that narrows the list. */
  narrowing: string;
  headings: string[];
  row(one: RowOf<N>): ReactNode;
}

/** A table of the newest rows, with a search box. */
export function Listing<N extends Name>({
  request,
  noun,
  placeholder,
  narrowing,
  headings,
  row,
}: Props<N>): ReactElement {
  const [text, setText] = useState('');
  const [narrow, setNarrow] = useState(false);
  const { data, error } = useRequest<Name>(
    request,
    { text: withIsoDates(text, navigator.language), narrow, limit: SHOWN },
    ['orders.changed'],
  );
  const rows = data as RowOf<N>[] | undefined;
  return (
    <>
      <div className="listing-search">
        <input
          type="search"
          aria-label={`Search the ${noun}`}
          placeholder={placeholder}
          value={text}
          onChange={({ target }) => setText(target.value)}
        />
        <Tick checked={narrow} onChange={() => setNarrow(!narrow)}>
          {narrowing}
        </Tick>
      </div>
      {error && <p className="problem">{error}</p>}
      <div className="listing-rows">
        <Table className="listing" headings={headings}>
          {rows?.map(row)}
        </Table>
      </div>
      {rows?.length === 0 && <p className="muted">No {noun}.</p>}
      {rows?.length === SHOWN && <p className="muted">These are the newest {SHOWN}. Search for others.</p>}
    </>
  );
}

export const when = (date = '', time = ''): string => `${formatDate(date)} ${formatTime(time)}`;

export function PatientCell({ values }: { values: OrderValues }): ReactElement {
  return (
    <td>
      <bdi>{formatPersonName(values.PatientName ?? '')}</bdi>
      <p className="muted">{values.PatientID}</p>
    </td>
  );
}
