import { LIBRARY } from '#app/contract/studies';
import type { StudyRow } from '#app/view/study-row';
import { transport } from '../../platform/transport';
import { showDialog } from '../../ui/components/Dialog';
import { attempt } from '../../ui/components/toast';
import { reportImport } from '../../ui/import-report';
import { DeidentifyDialog } from './DeidentifyDialog';

/** Asks how, and adds de-identified copies of studies of one source to the library. */
export function askToCopy(rows: readonly StudyRow[]): void {
  const selection = { source: rows[0]!.source, uids: rows.map(({ uid }) => uid) };
  showDialog((close) => (
    <DeidentifyDialog
      chosen={selection}
      action={selection.source === LIBRARY ? 'Make the copy' : 'Import'}
      onClose={close}
      onDone={(deidentification) => {
        close();
        void attempt('Could not de-identify', async () =>
          reportImport(await transport.request('deidentify.copy', { selection, deidentification }), 'Stored'),
        );
      }}
    />
  ));
}
