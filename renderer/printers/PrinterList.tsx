import { Pencil, Plus, Trash2 } from 'lucide-react';
import type { ReactElement } from 'react';
import type { Printer } from '#app/contract/printers';
import { Button, IconButton } from '../components/Button';
import { confirm } from '../components/confirm';
import { attempt } from '../components/toast';
import { count } from '../count';
import { editPrinter } from './PrinterForm';
import { LiveStatus } from './Status';
import { changePrinters } from './store';

async function remove({ id, name }: Printer): Promise<void> {
  const message = 'Its presets go with it. Jobs that still need it will fail.';
  if (await confirm({ title: `Remove ${name}?`, message, action: 'Remove', danger: true }))
    await attempt('Could not remove the printer', () =>
      changePrinters((all) => all.filter((one) => one.id !== id)),
    );
}

export function PrinterList({ printers }: { printers: Printer[] }): ReactElement {
  return (
    <>
      {printers.map((printer) => (
        <div key={printer.id} className="setting">
          <div>
            <bdi>{printer.name}</bdi>
            <p className="muted selectable">
              {printer.aeTitle}@{printer.host}:{printer.port} · {count(printer.presets.length, 'preset')}
            </p>
            <LiveStatus printer={printer} detailed />
          </div>
          <div className="setting-control">
            <Button icon={Pencil} aria-label={`Edit ${printer.name}`} onClick={() => editPrinter(printer)}>
              Edit…
            </Button>
            <IconButton icon={Trash2} label={`Remove ${printer.name}`} onClick={() => void remove(printer)} />
          </div>
        </div>
      ))}
      <div className="setting">
        <span className="muted">DICOM film printers. An office printer needs no setting up here.</span>
        <div className="setting-control">
          <Button icon={Plus} onClick={() => editPrinter()}>
            Add a printer…
          </Button>
        </div>
      </div>
    </>
  );
}
