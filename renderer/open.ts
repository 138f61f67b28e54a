import type { ImportReport, SkippedFile } from '#app/contract/library';
import { showReasons } from './components/reasons';
import { attempt, toast } from './components/toast';
import { count } from './count';
import { openStudy, showScreen } from './navigation';
import { followLink } from './nodes/follow-link';
import { shell } from './shell';
import { refreshSources, sourceWithPaths, useSources } from './sources';
import { transport } from './transport';
import { changeSearch, NO_SEARCH } from './worklist/store';

const failuresFirst = (files: SkippedFile[]): SkippedFile[] =>
  files.toSorted((a, b) => Number(b.failure) - Number(a.failure));

function describeSkipped(skipped: SkippedFile[]): string {
  const [only] = skipped;
  return only && skipped.length === 1
    ? `Skipped ${only.path.split(/[\\/]/).at(-1)}: ${only.reason}`
    : `Skipped ${count(skipped.length, 'file')}.`;
}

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

/** Opens the paths and links of this start's command line, and those of any later start. */
export function watchCommandLine(): void {
  const take = (): void =>
    void shell.request('shell.takeWaiting', {}).then(async ({ paths, links }) => {
      await openPaths(paths);
      // Of links that piled up, the latest is the patient whom the caller now shows.
      if (links.length > 0) await followLink(links.at(-1)!);
    });
  shell.on('shell.waiting', take);
  take();
}

/** Tells the user what became of each file of an import. */
export function reportImport(
  { stored, duplicates, held, skipped, warning }: ImportReport,
  verb: 'Imported' | 'Restored' | 'Stored' = 'Imported',
): void {
  const done = verb.toLowerCase();
  const sentences = [
    stored > 0 ? `${verb} ${count(stored, 'object')}.` : `Nothing new was ${done}.`,
    duplicates > 0 && `${count(duplicates, 'object was', 'objects were')} already in the library.`,
    held.length > 0 && `${count(held.length, 'object is', 'objects are')} held for your decision.`,
    skipped.length > 0 && describeSkipped(skipped),
    warning,
  ];
  const details = {
    label: 'Details',
    run: () => showReasons(`Files not ${done}`, [...failuresFirst(skipped), ...held]),
  };
  const review = { label: 'Review', run: () => showScreen('held') };
  toast(sentences.filter(Boolean).join(' '), {
    tone: skipped.some((file) => file.failure) ? 'error' : held.length > 0 || warning ? 'warning' : 'info',
    action: skipped.length > 0 ? details : held.length > 0 ? review : undefined,
  });
}
