import { Unsuited } from '#app/analysis/task';
import type { Edit } from '#app/analysis/segment/edits';
import type { Search } from '#app/analysis/segment/find';
import { onVoxels } from '#app/analysis/segment/imported';
import { isEmpty } from '#app/analysis/segment/mask';
import { messageOf } from '#app/base/errors';
import type { SetRef } from '#app/view/part-sets';
import { frameOfReferenceOf } from '#app/view/pet';
import type { StoredStack } from '#app/view/stack';
import type { ViewerStudy } from '#app/view/study';
import { VolumeError } from '#app/volume/layout';
import { layoutOf } from '../../pixels/stacks';
import { draftKeyOf } from '../../platform/draft-key';
import { toast } from '../../ui/components/toast';
import { showPanel } from '../../viewer/api';
import { loadSet } from '../volume';
import { blankPart, keep, volumeFor, type Placed } from './parts';
import { partDrafts, partsOf } from './store';
import { onThread, runTask } from '../../pixels/analysis/tasks';

export const PANEL = 'parts';

/** A method that does not suit is no failure of the program, so its reason passes by itself. */
export async function orSayWhy(work: () => Promise<unknown>): Promise<void> {
  try {
    await work();
  } catch (error) {
    toast(messageOf(error), { tone: 'warning' });
  }
}

export async function find(
  tabId: string,
  study: ViewerStudy,
  stack: StoredStack,
  search: Search,
): Promise<void> {
  await partDrafts.get(draftKeyOf(study.row));
  const blank = blankPart(study, stack);
  showPanel(PANEL);
  const found = await runTask('Finding the part', async (signal, progress) => {
    const volume = await volumeFor(tabId, blank);
    return onThread(signal, (tasks) => tasks.findPart(volume, search, progress));
  });
  if (found) await keep(blank, found, true);
}

export async function edit(tabId: string, one: Placed, change: Edit): Promise<void> {
  const found = await runTask('Changing the part', async (signal, progress) => {
    const volume = await volumeFor(tabId, one);
    return onThread(signal, (tasks) => tasks.edited(volume, one.mask, change, progress));
  });
  if (!found) return;
  if (partsOf(draftKeyOf(one.study.row)).find(({ id }) => id === one.part.id)?.mask !== one.part.mask)
    throw new Unsuited('The part was changed meanwhile, and is left as it is.');
  if (isEmpty(found.mask)) throw new Unsuited('That would leave nothing of the part.');
  await keep(one, found, true);
}

/** Copies the parts of a segmentation or structure set onto the series that it names, or else onto `shown`. */
export async function copyParts(
  tabId: string,
  study: ViewerStudy,
  ref: SetRef,
  shown: StoredStack | undefined,
): Promise<void> {
  const { set, failure } = await loadSet(ref, true);
  if (!set) throw new Error(failure);
  const suits = (stack: StoredStack): boolean =>
    stack.series.modality !== 'SEG' &&
    !(layoutOf(stack) instanceof VolumeError) &&
    set.parts.some(
      ({ frameOfReference }) => frameOfReference && frameOfReference === frameOfReferenceOf(stack),
    );
  const stacks = [...(shown ? [shown] : []), ...study.stacks].filter(suits);
  const stack = stacks.find(({ series }) => set.seriesUids.includes(series.uid)) ?? stacks[0];
  if (!stack) throw new Unsuited('The study has no volume that it lies on.');
  await runTask('Copying the parts', async (signal, progress) => {
    const volume = await volumeFor(tabId, blankPart(study, stack));
    const solids = set.parts.filter(({ solid }) => solid);
    if (solids.length === 0) throw new Unsuited('None of its parts encloses anything.');
    for (const [i, part] of solids.entries()) {
      progress(i / solids.length);
      await new Promise((resolve) => setTimeout(resolve));
      signal.throwIfAborted();
      const { mask, notes } = onVoxels(part, volume);
      const step = [`Copied from ${ref.series.description || ref.series.modality}`, ...notes].join('. ');
      await keep(
        blankPart(study, stack, { name: part.name, colour: [...part.colour] }),
        { mask, step },
        true,
      );
    }
  });
}
