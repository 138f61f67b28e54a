import { Fragment, useState, type ReactElement } from 'react';
import { dotted } from '#app/base/bidi';
import type { LibraryPatient, ReviewedPatient } from '#app/contract/importing';
import { formatDate } from '#app/dicom/format';
import { withIsoDates } from '#app/dicom/search-words';
import type { Patient } from '#app/view/study-row';
import { count } from '../../../platform/count';
import { useRequest } from '../../../platform/transport';
import { Banner } from '../../../ui/components/Banner';
import { DateInput } from '../../../ui/components/DateInput';
import { NameInput } from '../../../ui/components/NameInput';
import { changeCells, Table } from '../../../ui/components/Table';
import { Tick } from '../../../ui/components/Tick';
import { patientLabel } from '../../../ui/labels';
import { differ, faultsOf, fields, type Field, type PatientPlan } from './patient-plan';

const MOST_NAMED = 3;

const born = (date: string): string => formatDate(date, navigator.language) || date;

const personLabel = (patient: Patient): string =>
  dotted([patientLabel(patient), patient.patientId, patient.issuer, born(patient.birthDate), patient.sex]);

function Differences({ patient, differences }: ReviewedPatient): ReactElement {
  return (
    <Table
      aria-label={`Differences for ${patientLabel(patient)}`}
      headings={[patient.patientId, 'In the files', 'In the DICOMDIR']}
    >
      {differences.map(({ keyword, files, directory }, i) => (
        <tr key={i}>
          <th>{fields[keyword as Field].label}</th>
          {changeCells(keyword, files, directory, '(empty)')}
        </tr>
      ))}
    </Table>
  );
}

interface SearchProps {
  likely: LibraryPatient[];
  chosen: LibraryPatient | undefined;
  onChoose(patient: LibraryPatient): void;
}

function PatientSearch({ likely, chosen, onChoose }: SearchProps): ReactElement {
  const [text, setText] = useState('');
  const found = useRequest(
    'sources.patients',
    text.trim() ? { text: withIsoDates(text, navigator.language) } : null,
  );
  const offered = text.trim() ? (found.data ?? []) : likely;
  // Whoever is chosen stays in sight.
  const all =
    !chosen || offered.some(({ studyUid }) => studyUid === chosen.studyUid) ? offered : [chosen, ...offered];
  return (
    <>
      <input
        type="search"
        aria-label="Find a patient"
        placeholder="Find by name, ID or birth date"
        maxLength={256}
        value={text}
        onChange={(event) => setText(event.target.value)}
      />
      <ul className="picker patients" aria-label="Patients in the library">
        {all.map((patient) => (
          <li key={patient.studyUid}>
            <Tick
              group="library-patient"
              checked={chosen?.studyUid === patient.studyUid}
              onChange={() => onChoose(patient)}
            >
              <span>
                <span>{personLabel(patient)}</span>{' '}
                {patient.why && <span className="muted">({patient.why})</span>}
              </span>
            </Tick>
          </li>
        ))}
        {all.length === 0 && !found.loading && (
          <li className="muted">{found.error || (text.trim() ? 'Nobody matches.' : 'Nobody is alike.')}</li>
        )}
      </ul>
    </>
  );
}

interface Props {
  patients: readonly ReviewedPatient[];
  /** Undefined unless one study is chosen. */
  accessionNumber: string | undefined;
  plan: PatientPlan;
  onChange(plan: PatientPlan): void;
}

/** Asks which patient the objects are to be filed under. */
export function PatientChoice({ patients, accessionNumber, plan, onChange }: Props): ReactElement {
  const people = [...new Set(patients.map(({ patient }) => personLabel(patient)))];
  const only = people.length === 1 ? patients[0]!.patient : undefined;
  const like = only && {
    patientName: only.patientName,
    patientId: only.patientId,
    birthDate: only.birthDate,
  };
  const likely = useRequest('sources.patients', like ? { like } : null).data ?? [];
  const others = likely.filter((patient) => personLabel(patient) !== people[0]);
  const adoptable = patients.every((one) => one.adoptable);
  const faults = faultsOf(plan);

  const option = (mode: PatientPlan['mode'], label: string, enabled = true): ReactElement => (
    <Tick
      group="whose"
      disabled={!enabled}
      checked={plan.mode === mode}
      onChange={() => onChange({ ...plan, mode })}
    >
      {label}
    </Tick>
  );
  const input = (
    keyword: keyof PatientPlan['typed'],
    label: string,
    initial: string,
    hint: string,
  ): ReactElement => {
    const set = (text: string): void => onChange({ ...plan, typed: { ...plan.typed, [keyword]: text } });
    const Typed = keyword === 'PatientName' ? NameInput : keyword === 'PatientBirthDate' && DateInput;
    const control = {
      id: `typed-${keyword}`,
      ...(hint && { placeholder: hint }),
      'aria-invalid': keyword in faults,
      value: plan.typed[keyword] ?? initial,
    };
    return (
      <Fragment key={keyword}>
        <label htmlFor={control.id}>{label}</label>
        {Typed ? (
          <Typed {...control} onChange={set} />
        ) : (
          <input {...control} onChange={({ target }) => set(target.value)} />
        )}
        {faults[keyword] && <p className="problem">{faults[keyword]}</p>}
      </Fragment>
    );
  };

  return (
    <fieldset>
      <legend>Patient</legend>
      {people.slice(0, MOST_NAMED).map((person) => (
        <p key={person}>
          <bdi>{person}</bdi>
        </p>
      ))}
      {people.length > MOST_NAMED && <p>And {count(people.length - MOST_NAMED, 'other')}.</p>}
      {differ(patients) && (
        <Banner tone="warning">
          The DICOMDIR and the files differ.
          {!adoptable && ' Its records are faulty, so its values cannot be adopted.'}
        </Banner>
      )}
      {patients.map((one, i) => one.differences.length > 0 && <Differences key={i} {...one} />)}
      {option('files', "Keep the files' values")}
      {differ(patients) && option('directory', "Adopt the DICOMDIR's values", adoptable)}
      {option(
        'library',
        `Assign to a patient in the library${others.length > 0 ? ` (${others.length} alike)` : ''}`,
        only !== undefined,
      )}
      {plan.mode === 'library' && (
        <PatientSearch
          likely={likely}
          chosen={plan.assigned}
          onChoose={(assigned) => onChange({ ...plan, assigned })}
        />
      )}
      {option('typed', 'Type new values', only !== undefined)}
      {people.length > 1 && <p className="muted">To assign or type values, choose one patient's studies.</p>}
      <div className="typed">
        {plan.mode === 'typed' &&
          only &&
          Object.entries(fields).map(([keyword, { label, of, hint }]) =>
            input(keyword as Field, label, only[of], hint),
          )}
        {accessionNumber !== undefined &&
          input(
            'AccessionNumber',
            'Accession number',
            '',
            accessionNumber ? `Keep ${accessionNumber}` : 'None',
          )}
      </div>
    </fieldset>
  );
}
