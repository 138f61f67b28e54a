import './rules.css';
import { useState, type ReactElement } from 'react';
import { dotted } from '#app/base/bidi';
import type { OrderDetails } from '#app/contract/rules/rules';
import { formatDate, formatPersonName } from '#app/dicom/format';
import { patternFor } from '#app/dicom/typed-pattern';
import type { StudyRow } from '#app/view/study-row';
import { transport, useRequest } from '../../platform/transport';
import { Banner } from '../../ui/components/Banner';
import { Button } from '../../ui/components/Button';
import { Dialog } from '../../ui/components/Dialog';
import { Table } from '../../ui/components/Table';
import { attempt } from '../../ui/components/toast';

const searchKeys = {
  PatientName: 'Patient name',
  PatientID: 'Patient ID',
  AccessionNumber: 'Accession number',
};

function describe({ PatientName = '', PatientID, PatientBirthDate, PatientSex }: OrderDetails): string {
  const born = PatientBirthDate && `born ${formatDate(PatientBirthDate, navigator.language)}`;
  return dotted([formatPersonName(PatientName) || 'No name', `ID ${PatientID || 'none'}`, born, PatientSex]);
}
const describeOrder = ({ AccessionNumber, StudyDescription }: OrderDetails): string =>
  dotted([`Accession ${AccessionNumber || 'none'}`, StudyDescription]);

/** Finds the order of a study that verification could not. */
export function MatchDialog({ row, onClose }: { row: StudyRow; onClose(): void }): ReactElement {
  const [draft, setDraft] = useState({ PatientName: '', PatientID: row.patientId, AccessionNumber: '' });
  const [keys, setKeys] = useState(draft);
  // The study's own ID may be what is wrong, so it is cleared when the user first types in any box.
  const [typed, setTyped] = useState(false);
  const [chosen, setChosen] = useState<OrderDetails>();
  const name = keys.PatientName.trim();
  const { data, error } = useRequest('rules.orders', {
    keys: { ...keys, PatientName: name && patternFor('PatientName', name) },
  });
  const own = {
    PatientName: row.patientName,
    PatientID: row.patientId,
    PatientBirthDate: row.birthDate,
    PatientSex: row.sex,
    AccessionNumber: row.accessionNumber,
    StudyDescription: row.description,
  };
  const settle = async (values?: OrderDetails): Promise<void> => {
    await attempt('Could not match the study', async () => {
      await transport.request('rules.match', { uid: row.uid, values });
      onClose();
    });
  };
  if (chosen) {
    const buttons = (
      <>
        <Button onClick={() => setChosen(undefined)}>Back</Button>
        <Button variant="primary" onClick={() => void settle(chosen)}>
          Match
        </Button>
      </>
    );
    const states = { Now: own, After: { ...own, ...chosen } };
    return (
      <Dialog
        wide
        title="Give the study this order’s details?"
        description="The old values stay in its change history."
        onClose={onClose}
        footer={buttons}
      >
        {states.After.PatientID !== own.PatientID && (
          <Banner tone="warning">The order is for another patient ID.</Banner>
        )}
        <Table className="rule-lines">
          {Object.entries(states).map(([when, values]) => (
            <tr key={when}>
              <th scope="row" className="choose">
                {when}
              </th>
              <td>
                <span>{describe(values)}</span>
              </td>
              <td>{describeOrder(values)}</td>
            </tr>
          ))}
        </Table>
      </Dialog>
    );
  }
  const footer = (
    <>
      <Button onClick={() => void settle()}>Accept without an order</Button>
      <span className="spacer" />
      <Button onClick={onClose}>Cancel</Button>
    </>
  );
  return (
    <Dialog
      wide
      title="Match to an order"
      description={`${describe(own)} · ${describeOrder(own)}. ${row.unmatched ?? ''}`}
      onClose={onClose}
      footer={footer}
    >
      <form
        className="rule-search"
        onSubmit={(event) => {
          event.preventDefault();
          setKeys(draft);
        }}
      >
        {(Object.keys(searchKeys) as (keyof typeof searchKeys)[]).map((key) => (
          <input
            key={key}
            aria-label={searchKeys[key]}
            placeholder={searchKeys[key]}
            value={draft[key]}
            onChange={(event) => {
              setDraft({ ...draft, ...(!typed && { PatientID: '' }), [key]: event.target.value });
              setTyped(true);
            }}
          />
        ))}
        <Button type="submit">Search</Button>
      </form>
      {!data?.length && (
        <p className={error ? 'problem' : 'muted'}>{error || (data ? 'No order matches.' : 'Searching…')}</p>
      )}
      <Table className="rule-lines">
        {data?.map((order, i) => (
          <tr key={i}>
            <td>
              <span>{describe(order)}</span>
            </td>
            <td>{describeOrder(order)}</td>
            <td className="choose">
              <Button onClick={() => setChosen(order)}>Match…</Button>
            </td>
          </tr>
        ))}
      </Table>
    </Dialog>
  );
}
