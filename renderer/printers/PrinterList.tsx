import type { ReactElement } from 'react';
import type { Printer } from '#app/contract/print/printers';
import { count } from '../count';
import { ItemList } from '../settings/ItemList';
import { editPrinter } from './PrinterForm';
import { LiveStatus } from './Status';
import { replaceItem } from '../settings/replace-item';

export function PrinterList({ printers }: { printers: Printer[] }): ReactElement {
  return (
    <ItemList
      items={printers}
      nameOf={({ name }) => name}
      detail={(printer) => (
        <>
          <p className="muted selectable">
            {printer.aeTitle}@{printer.host}:{printer.port} · {count(printer.presets.length, 'preset')}
          </p>
          <LiveStatus printer={printer} detailed />
        </>
      )}
      edit={editPrinter}
      consequence={() => 'Its presets go with it. Jobs that still need it will fail.'}
      remove={(printer) => replaceItem('print.printers', printer, undefined)}
      note="DICOM film printers. An office printer needs no setting up here."
      addLabel="Add a printer…"
    />
  );
}
