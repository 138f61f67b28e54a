import { LIBRARY } from '#app/contract/studies';
import { transport } from '../platform/transport';
import { reportImport } from '../ui/import-report';
import { showScreen } from '../ui/navigation';
import { useSources } from '../ui/sources';
import { changeSearch, NO_SEARCH } from './store';

/** Puts the demo patient in the library, and shows the worklist searched for `text`. */
export async function addDemoPatient(text: string): Promise<void> {
  useSources.getState().select(LIBRARY);
  changeSearch({ ...NO_SEARCH, text });
  showScreen('worklist');
  const report = await transport.request('library.demo', {});
  if (report.held.length + report.skipped.length > 0) reportImport(report);
}
