import './bin.css';
import { Trash2, Undo2 } from 'lucide-react';
import { useState, type ReactElement } from 'react';
import { dotted } from '#app/base/bidi';
import type { BinEntry } from '#app/contract/library';
import { may } from '../../../platform/access';
import { count } from '../../../platform/count';
import { transport, useRequest } from '../../../platform/transport';
import { Button, IconButton } from '../../../ui/components/Button';
import { Table } from '../../../ui/components/Table';
import { confirm } from '../../../ui/components/confirm';
import { attempt } from '../../../ui/components/toast';
import { reportImport } from '../../../ui/import-report';
import { dateTimeLabel, momentLabel, patientLabel } from '../../../ui/labels';
import { useBusy } from '../../../ui/use-busy';

const PAGE = 100;

const reasons: Record<BinEntry['reason'], string> = {
  deleted: 'Deleted',
  replaced: 'Replaced by newer copies',
  discarded: 'Deleted while held',
  corrected: 'Originals, before settling or a correction',
};

async function erase(entries: BinEntry[], title: string): Promise<void> {
  const objects = count(
    entries.reduce((sum, entry) => sum + entry.count, 0),
    'object',
  );
  if (
    !(await confirm({
      title,
      message: `${objects} will be erased from this machine. This cannot be undone.`,
      action: 'Erase',
      danger: true,
    }))
  )
    return;
  await attempt('Could not erase', async () => {
    for (const { id } of entries) await transport.request('bin.erase', { id });
  });
}

function Entry({ entry }: { entry: BinEntry }): ReactElement {
  const [busy, run] = useBusy();
  const restore = async (): Promise<void> => {
    const report = await run('Could not restore', () => transport.request('bin.restore', { id: entry.id }));
    if (report) reportImport(report, 'Restored');
  };
  return (
    <tr>
      <td>
        <bdi>{patientLabel(entry)}</bdi>
        <div className="muted">{entry.patientId}</div>
      </td>
      <td>
        {entry.description}
        <div className="muted">{dotted([dateTimeLabel(entry.date, ''), count(entry.count, 'object')])}</div>
      </td>
      <td>
        {reasons[entry.reason]}
        <div className="muted">{momentLabel(entry.binnedAt)}</div>
      </td>
      <td>{momentLabel(entry.expiresAt)}</td>
      <td>
        <div className="bin-actions">
          <Button needs="bin.restore" icon={Undo2} disabled={busy} onClick={() => void restore()}>
            Restore
          </Button>
          <IconButton
            icon={Trash2}
            label="Erase now"
            disabled={busy || !may('bin.erase')}
            onClick={() => void erase([entry], `Erase the objects of ${patientLabel(entry)}?`)}
          />
        </div>
      </td>
    </tr>
  );
}

export function Bin(): ReactElement {
  const { data, error } = useRequest('bin.list', {}, ['bin.changed', 'settings.changed']);
  const [shown, setShown] = useState(PAGE);
  return (
    <div className="page">
      <header className="bin-header">
        <h1>Bin</h1>
        <p>
          Deleted and replaced objects wait here before they are erased. Anything restored that contradicts
          the library is held.
        </p>
        <Button
          needs="bin.erase"
          variant="danger"
          disabled={!data?.length}
          onClick={() => void erase(data!, 'Empty the bin?')}
        >
          Empty the bin
        </Button>
      </header>
      {error && <p className="problem">{error}</p>}
      {data?.length === 0 && <p className="placeholder">The bin is empty.</p>}
      {data && data.length > 0 && (
        <Table className="bin-table" headings={['Patient', 'Study', 'Why it is here', 'Erased on', '']}>
          {data.slice(0, shown).map((entry) => (
            <Entry key={entry.id} entry={entry} />
          ))}
        </Table>
      )}
      {data && data.length > shown && (
        <p className="placeholder">
          <Button onClick={() => setShown(2 * shown)}>Show older entries</Button>
        </p>
      )}
    </div>
  );
}
