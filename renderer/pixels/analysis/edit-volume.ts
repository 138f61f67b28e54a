import { proxy } from 'comlink';
import { editedVolume, type KnownMasks } from '#app/analysis/segment/cut-away';
import type { Progress } from '#app/analysis/task';
import { Tissue, type Removal } from '#app/volume/removal';
import type { Volume } from '#app/volume/volume';
import { onThread } from './tasks';

/** Those of the last edit, and of the table and bone, which are the slow ones to find again. */
const known = new WeakMap<Volume, KnownMasks>();

export async function editOnThread(
  volume: Volume,
  removals: readonly Removal[],
  signal: AbortSignal,
  progress: Progress,
): Promise<Volume> {
  const before = known.get(volume) ?? {};
  const cutting = await onThread(signal, (tasks) => tasks.cutAway(volume, removals, before, proxy(progress)));
  const tissues = Object.entries(before).filter(([text]) => Tissue.safeParse(JSON.parse(text)).success);
  known.set(volume, { ...Object.fromEntries(tissues), ...cutting.masks });
  return editedVolume(volume, removals, cutting);
}
