import { z } from 'zod';
import { create } from 'zustand';
import type { OpenedSource } from '#app/contract/library';
import { LIBRARY } from '#app/contract/studies';
import { transport } from '../platform/transport';
import { ANYWHERE, attempt, toast } from './components/toast';
import { closeTab, useNavigation } from './navigation';

interface Sources {
  /** The source that the worklist shows: `LIBRARY` or the id of one of `sources`. */
  current: string;
  /** Opened files, folders and ZIPs. The library is not among them. */
  sources: OpenedSource[];
  select(id: string): void;
  /** Closes the source and its tabs. */
  close(id: string): Promise<void>;
}

export const useSources = create<Sources>((set) => ({
  current: LIBRARY,
  sources: [],
  select: (current) => set({ current }),
  close: async (source) => {
    await attempt('Could not close the files', () => transport.request('sources.close', { source }));
    await refreshSources();
  },
}));

export async function refreshSources(): Promise<void> {
  const sources = await attempt('Could not list the opened files', () =>
    transport.request('sources.list', {}),
  );
  if (!sources) return;
  const exists = (id: string): boolean => id === LIBRARY || sources.some((source) => source.id === id);
  useSources.setState(({ current }) => ({ sources, current: exists(current) ? current : LIBRARY }));
  for (const tab of useNavigation.getState().tabs) if (!exists(tab.study.source)) closeTab(tab.id);
}

export function watchSources(): void {
  transport.on('sources.changed', () => void refreshSources());
  transport.on('reconnected', () => {
    const before = useSources.getState().sources.length;
    void refreshSources().then(() => {
      if (useSources.getState().sources.length < before)
        toast('The library restarted, and the opened files are no longer as they were. Open them again.', {
          place: ANYWHERE,
          tone: 'error',
        });
    });
  });
}

export function sourceWithPaths(paths: string[]): OpenedSource | undefined {
  const same = (other: string[]): boolean =>
    other.length === paths.length && other.every((path, i) => path === paths[i]);
  return useSources.getState().sources.find((source) => same(source.paths));
}

/** What must be saved of opened files, for the next run to open them the same way. */
export const SavedSource = z.object({ paths: z.array(z.string()), characterSet: z.string().optional() });
export type SavedSource = z.infer<typeof SavedSource>;

/** The source that has these paths open, opening them again if need be. */
export async function reopen({ paths, characterSet }: SavedSource): Promise<string | undefined> {
  const open = sourceWithPaths(paths);
  if (open) return open.id;
  const source = await transport
    .request('sources.open', { paths, characterSet, browse: true })
    .catch(() => undefined);
  if (source?.studyCount === 0) await transport.request('sources.close', { source: source.id });
  await refreshSources();
  if (source?.studyCount) return source.id;
  toast(`${paths[0]} was open last time and can no longer be read.`, { tone: 'warning', place: ANYWHERE });
  return undefined;
}
