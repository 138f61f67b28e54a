import { shell } from '../platform/shell';
import { transport } from '../platform/transport';
import { showReasons } from '../ui/components/reasons';
import { ANYWHERE, attempt, toast } from '../ui/components/toast';
import { failuresFirst, describeSkipped } from '../ui/import-report';
import { openStudy, showScreen } from '../ui/navigation';
import { refreshSources, sourceWithPaths, useSources } from '../ui/sources';
import { changeSearch, NO_SEARCH } from './store';

/** Opens files, folders, ZIPs and ISO images for viewing, without importing them. */
export async function openPaths(paths: string[], characterSet?: string): Promise<void> {
  if (paths.length === 0) return;
  await attempt('Could not open the files', async () => {
    // Opening the same files again reads them afresh, in place of the earlier reading.
    const earlier = sourceWithPaths(paths);
    if (earlier) await useSources.getState().close(earlier.id);
    const { id, studyCount, skipped } = await transport.request('sources.open', {
      paths,
      browse: true,
      characterSet,
    });
    if (studyCount === 0) {
      await transport.request('sources.close', { source: id });
      showReasons('Nothing to show', failuresFirst(skipped), 'No DICOM study was found there.');
      return;
    }
    if (skipped.length > 0)
      toast(describeSkipped(skipped), {
        tone: skipped.some((file) => file.failure) ? 'error' : 'info',
        place: ANYWHERE,
        action: { label: 'Details', run: () => showReasons('Skipped files', failuresFirst(skipped)) },
      });
    const [studies] = await Promise.all([
      studyCount === 1 ? transport.request('studies.search', { source: id }) : [],
      refreshSources(),
    ]);
    useSources.getState().select(id);
    // A search that was meant for the library would hide what was just opened.
    if (studyCount > 1) changeSearch(NO_SEARCH);
    showScreen('worklist');
    if (studies[0]?.instanceCount) openStudy(studies[0]);
  });
}

export async function chooseAndOpen(kind: 'files' | 'folder'): Promise<void> {
  const paths = await attempt('Could not show the dialog', () =>
    shell.request('shell.choosePaths', { kind }),
  );
  await openPaths(paths ?? []);
}
