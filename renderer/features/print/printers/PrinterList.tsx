import type { ReactElement } from 'react';
import type { Printer } from '#app/contract/print/printers';
import { count } from '../../../platform/count';
import { ItemList } from '../../../ui/settings/ItemList';
import { replaceItem } from '../../../ui/settings/replace-item';
import { editPrinter } from './PrinterForm';
import { LiveStatus } from './Status';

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
