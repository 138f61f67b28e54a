import { encodeFile } from '#app/dicom/write-file';
import { renderFrame } from '#app/imaging/pipeline';
import { beginBatch } from '#app/objects/batch/batch';
import type { DocumentContext } from '#app/objects/sr/write';
import { resolveVoi } from '#app/view/windowing';
import { wordsToBurnIn } from '#app/volume/additions';
import { tidied } from '#app/volume/derivation';
import { slicesOf } from '#app/volume/layout';
import { placementAt } from '#app/volume/planes';
import { removalsOf, type Recipe } from '#app/volume/recipe';
import { volumes } from '../../../pixels/frames';
import { drawImage } from '../../../pixels/drawing/draw';
import { transport } from '../../../platform/transport';
import { readObject } from '../../../ui/objects';
import { evidenceIn } from '../../../viewer/instances';
import { tabState } from '../../../viewer/store';
import { imageOf, type VolumeCell } from '../cells';
import { loadBatchAdditions, withNotice } from './additions';

const MAX_BATCH_BYTES = 2 ** 30;
const STORED_AT_ONCE = 16 * 2 ** 20;

export interface BatchChoices {
  description: string;
  /** Image numbers, both included. */
  from: number;
  to: number;
  /** Millimetres between parallel planes, and images of any other stack. */
  every: number;
  /** Whether to capture what is displayed, and not keep the values. */
  captures: boolean;
}

export function countOf(recipe: Recipe, { from, to, every }: BatchChoices): number {
  const pace = recipe.kind === 'planes' ? every / Math.abs(recipe.step) : Math.round(every);
  return Math.floor(Math.abs(to - from) / pace + 1e-6) + 1;
}

/** Planes may lie between those on show, so they get a recipe of their own. */
function planned(recipe: Recipe, choices: BatchChoices): { recipe: Recipe; indexes: number[] } {
  const { from, to, every } = choices;
  const [count, way] = [countOf(recipe, choices), to < from ? -1 : 1];
  const steps = [...Array(count).keys()];
  if (recipe.kind !== 'planes')
    return { recipe, indexes: steps.map((i) => from - 1 + i * way * Math.round(every)) };
  const origin = tidied(placementAt(recipe, from - 1).position!);
  return { recipe: { ...recipe, origin, count, step: every * way * Math.sign(recipe.step) }, indexes: steps };
}

/** Every image is made before any is stored, so giving up leaves nothing behind. Undefined if it was not `wanted`. */
export async function buildBatch(
  { tabId, view, base, recipe: shown }: VolumeCell,
  choices: BatchChoices,
  destination: DocumentContext,
  wanted: () => boolean,
  onProgress: (made: number) => void,
): Promise<Uint8Array<ArrayBuffer>[] | undefined> {
  const study = tabState(tabId).studies[view.studyUid]!;
  const { recipe, indexes } = planned(shown, choices);
  const volume = await volumes.want(base, tabId, removalsOf(recipe)).done;
  const source = await readObject({ source: study.row.source, uid: recipe.volume.uid });
  const batchAdditions = choices.captures ? await loadBatchAdditions(tabId, study, view, volume) : undefined;
  const slices = [...slicesOf(base.images, volume.layout), ...(batchAdditions?.sources ?? [])].map((image) =>
    evidenceIn(study, image),
  );
  const next = beginBatch({ recipe, volume, source, slices, description: choices.description }, destination);
  const files: Uint8Array<ArrayBuffer>[] = [];
  for (const index of indexes) {
    const frame = await drawImage(volume, recipe, index, 1, { canWait: true });
    if (!wanted()) return undefined;
    const voi = resolveVoi(frame, view.voi);
    const captured = choices.captures || frame.kind !== 'grey';
    const image = imageOf(recipe, index);
    const picture = captured && renderFrame(frame, { voi, invert: view.invert });
    const added = picture && ((await batchAdditions?.add(picture, image)) ?? { picture });
    const notice = wordsToBurnIn(frame, batchAdditions ?? {});
    const look = added ? { ...added, picture: withNotice(added.picture, notice) } : { voi };
    const state = {
      application: 'Batch',
      source: slices[0]!,
      view: { ...view, image },
    };
    files.push(encodeFile(next(frame, look, state)));
    if (files[0]!.length * indexes.length > MAX_BATCH_BYTES)
      throw new Error('The series would take more than 1 GB. Choose fewer images.');
    onProgress(files.length);
    await new Promise((resolve) => setTimeout(resolve));
  }
  return wanted() ? files : undefined;
}

export async function storeBatch(files: Uint8Array<ArrayBuffer>[]): Promise<void> {
  const each = Math.ceil(STORED_AT_ONCE / files[0]!.length);
  for (let done = 0; done < files.length; done += each)
    await transport
      .request('objects.store', { files: files.slice(done, done + each) })
      .catch((error: unknown) => {
        if (done === 0 || !(error instanceof Error)) throw error;
        throw new Error(
          `${error.message} The new series is incomplete: it has about ${done} of ${files.length} images.`,
          { cause: error },
        );
      });
}
