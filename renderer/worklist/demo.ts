import { LIBRARY } from '#app/contract/studies';
import { showScreen } from '../navigation';
import { reportImport } from '../open';
import { useSources } from '../sources';
import { transport } from '../transport';
import { changeSearch, NO_SEARCH } from './store';

/** Puts the demo patient in the library, and shows the worklist searched for `text`. */
export async function addDemoPatient(text: string): Promise<void> {
  useSources.getState().select(LIBRARY);
  changeSearch({ ...NO_SEARCH, text });
  showScreen('worklist');
  const report = await transport.request('library.demo', {});
  if (report.held.length + report.skipped.length > 0) reportImport(report);
}
