import { may } from '../platform/access';
import { shell } from '../platform/shell';
import { openPaths } from '../worklist/open';
import { shellExtensions } from './extensions';

/** Opens the paths and links of this start's command line, and those of any later start. */
export function watchCommandLine(): void {
  const take = (): void =>
    void shell.request('shell.takeWaiting', {}).then(async ({ paths, links }) => {
      if (may('sources.open')) await openPaths(paths);
      // Of links that piled up, the latest is the patient whom the caller now shows.
      if (links.length > 0) for (const follow of shellExtensions.linkHandlers) await follow(links.at(-1)!);
    });
  shell.on('shell.waiting', take);
  take();
}
