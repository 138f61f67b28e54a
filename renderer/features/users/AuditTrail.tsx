import './users.css';
import { Download } from 'lucide-react';
import { useState, type ReactElement } from 'react';
import { dotted } from '#app/base/bidi';
import { MAX_AUDIT_ROWS, type AuditAction, type AuditEntry, type AuditQuery } from '#app/contract/users';
import { formatDate } from '#app/dicom/format';
import { dateFault, isoDate } from '#app/dicom/typed-dates';
import { csvOf } from '#app/objects/csv';
import { shell } from '../../platform/shell';
import { transport, useRequest } from '../../platform/transport';
import { Button } from '../../ui/components/Button';
import { DateInput } from '../../ui/components/DateInput';
import { Select } from '../../ui/components/Select';
import { Table } from '../../ui/components/Table';
import { attempt, toast } from '../../ui/components/toast';

const SHOWN = 200;

const actionNames: Record<AuditAction, string> = {
  viewed: 'Viewed',
  previewed: 'Previewed',
  preloaded: 'Loaded ahead',
  exported: 'Exported',
  printed: 'Printed',
  added: 'Added',
  changed: 'Changed',
  deleted: 'Deleted',
  settings: 'Settings',
  accounts: 'Users',
  access: 'Sign-in',
};

const places: Record<string, string> = {
  window: 'Window',
  'command-line': 'Command line',
  rule: 'Rule',
  node: 'DICOM',
};

const studyOf = ({ studyUid, patientId, accession, studyDate, modalities }: AuditEntry): string =>
  dotted([patientId && `ID ${patientId}`, `${modalities} ${formatDate(studyDate)}`.trim(), accession]) ||
  studyUid;

/** The start of a local day, or of one so many days after it. */
function dayStart(date: string, later = 0): number | undefined {
  if (dateFault(date)) return undefined;
  const day = new Date(`${isoDate(date)}T00:00`);
  return day.setDate(day.getDate() + later) || undefined;
}

async function saveCsv(query: Partial<AuditQuery>): Promise<void> {
  const entries = await transport.request('audit.search', { ...query, limit: MAX_AUDIT_ROWS });
  const rows = entries.map((one) => [
    ...[new Date(one.at).toISOString(), one.user, one.via, one.address, one.action, one.detail],
    ...[one.patientId, one.accession, one.studyDate, one.modalities, one.studyUid],
  ]);
  const headings =
    'Time,User,Through,Address,Action,Detail,Patient ID,Accession,Study date,Modalities,Study UID';
  const bytes = new TextEncoder().encode(csvOf([headings.split(','), ...rows]));
  const filters = [{ name: 'CSV', extensions: ['csv'] }];
  const saved = await shell.request('shell.saveFile', { name: 'audit.csv', filters, bytes });
  if (saved && entries.length === MAX_AUDIT_ROWS)
    toast('The file has only the newest 100,000 entries. Narrow the dates for the rest.', {
      tone: 'warning',
    });
}

export function AuditTrail(): ReactElement {
  const [form, setForm] = useState({ text: '', action: '', from: '', to: '' });
  const query = {
    text: form.text,
    action: (form.action || undefined) as AuditAction | undefined,
    from: dayStart(form.from),
    until: dayStart(form.to, 1),
  };
  const triggers = ['users.changed', 'settings.changed', 'studies.changed'] as const;
  const { data: entries, error } = useRequest('audit.search', { ...query, limit: SHOWN }, triggers);
  const bind = (
    name: keyof typeof form,
  ): { value: string; onChange(event: { target: { value: string } }): void } => ({
    value: form[name],
    onChange: ({ target }) => setForm({ ...form, [name]: target.value }),
  });
  return (
    <>
      <div className="listing-search audit-search">
        <input
          type="search"
          aria-label="Search the audit trail"
          placeholder="User, patient ID or accession number"
          maxLength={256}
          {...bind('text')}
        />
        <Select
          aria-label="Action"
          value={form.action}
          options={actionNames}
          none="Every action"
          onChange={(action) => setForm({ ...form, action })}
        />
        <DateInput
          explains
          aria-label="From"
          placeholder="From"
          value={form.from}
          onChange={(from) => setForm({ ...form, from })}
        />
        <DateInput
          explains
          aria-label="To"
          placeholder="To"
          value={form.to}
          onChange={(to) => setForm({ ...form, to })}
        />
        <Button
          icon={Download}
          onClick={() => void attempt('Could not save the trail', () => saveCsv(query))}
        >
          CSV…
        </Button>
      </div>
      {error && <p className="problem">{error}</p>}
      <Table className="audit" headings={['When', 'Who', 'Action', 'Study', 'Detail']}>
        {entries?.map((entry) => (
          <tr key={entry.id}>
            <td>
              {new Date(entry.at).toLocaleString(navigator.language, {
                dateStyle: 'medium',
                timeStyle: 'medium',
                hourCycle: 'h23',
              })}
            </td>
            <td>
              <bdi>{entry.user || 'Unknown'}</bdi>{' '}
              <span className="muted">{places[entry.via] ?? entry.address}</span>
            </td>
            <td>{actionNames[entry.action]}</td>
            <td title={entry.studyUid}>{studyOf(entry)}</td>
            <td>{entry.detail}</td>
          </tr>
        ))}
      </Table>
      {entries?.length === 0 && <p className="muted">No entries.</p>}
      {entries?.length === SHOWN && (
        <p className="muted">These are the newest {SHOWN}. Search, or save the CSV, for more.</p>
      )}
    </>
  );
}
