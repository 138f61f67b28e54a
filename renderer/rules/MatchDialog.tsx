import './rules.css';
import { useState, type ReactElement } from 'react';
import type { OrderDetails } from '#app/contract/rules';
import type { StudyRow } from '#app/contract/studies';
import { formatDate, formatPersonName } from '#app/dicom/format';
import { Button } from '../components/Button';
import { confirm } from '../components/confirm';
import { Dialog } from '../components/Dialog';
import { attempt } from '../components/toast';
import { transport, useRequest } from '../transport';

const searchKeys = {
  PatientName: 'Patient name',
  PatientID: 'Patient ID',
  AccessionNumber: 'Accession number',
};

function describe({ PatientName = '', PatientID, PatientBirthDate, PatientSex }: OrderDetails): string {
  const born = PatientBirthDate && `born ${formatDate(PatientBirthDate, navigator.language)}`;
  return [formatPersonName(PatientName) || 'No name', `ID ${PatientID || 'none'}`, born, PatientSex]
    .filter(Boolean)
    .join(' · ');
}
const describeOrder = ({ AccessionNumber, StudyDescription }: OrderDetails): string =>
  [`Accession ${AccessionNumber || 'none'}`, StudyDescription].filter(Boolean).join(' · ');

/** Finds the order of a study that verification could not. */
export function MatchDialog({ row, onClose }: { row: StudyRow; onClose(): void }): ReactElement {
  const [draft, setDraft] = useState({ PatientName: '', PatientID: row.patientId, AccessionNumber: '' });
  const [keys, setKeys] = useState(draft);
  const name = keys.PatientName.trim().replace(/,\s*/, '^');
  const { data, error } = useRequest('rules.orders', { keys: { ...keys, PatientName: name && `${name}*` } });
  const own = {
    PatientName: row.patientName,
    PatientID: row.patientId,
    PatientBirthDate: row.birthDate,
    PatientSex: row.sex,
    AccessionNumber: row.accessionNumber,
    StudyDescription: row.description,
  };
  const settle = async (values?: OrderDetails): Promise<void> => {
    const message = `Now: ${describe(own)} · ${describeOrder(own)}\nAfter: ${describe({ ...own, ...values })} · ${describeOrder({ ...own, ...values })}\nThe old values stay in its change history.`;
    if (
      values &&
      !(await confirm({ title: 'Give the study this order’s details?', message, action: 'Match' }))
    )
      return;
    await attempt('Could not match the study', async () => {
      await transport.request('rules.match', { uid: row.uid, values });
      onClose();
    });
  };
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
            onChange={(event) => setDraft({ ...draft, [key]: event.target.value })}
          />
        ))}
        <Button type="submit">Search</Button>
      </form>
      {!data?.length && (
        <p className={error ? 'problem' : 'muted'}>{error || (data ? 'No order matches.' : 'Searching…')}</p>
      )}
      <table className="facts rule-lines">
        <tbody>
          {data?.map((order, i) => (
            <tr key={i}>
              <td>
                <bdi>{describe(order)}</bdi>
              </td>
              <td>{describeOrder(order)}</td>
              <td className="choose">
                <Button onClick={() => void settle(order)}>Match…</Button>
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </Dialog>
  );
}
