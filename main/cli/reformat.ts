import { rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { finish } from '#app/base/work';
import { RequestError } from '#app/base/errors';
import type { Transport } from '#app/contract/transport';
import { parseFile } from '#app/dicom/parse-file';
import { encodeFile } from '#app/dicom/write-file';
import type { Plane, Vector } from '#app/imaging/geometry';
import { defaultVoi } from '#app/imaging/pipeline';
import type { SeriesRow } from '#app/imaging/references';
import { buildStacks, type StackImage } from '#app/imaging/stacks';
import { beginBatch } from '#app/objects/batch/batch';
import type { Evidence } from '#app/objects/sr/references';
import { layOutVolume, slicesOf, VolumeError, type Layout, type VolumeRules } from '#app/volume/layout';
import {
  orientationAcross,
  planes,
  planesThrough,
  standardOrientations,
  type Planes,
} from '#app/volume/planes';
import { type Slab } from '#app/volume/sheet';
import { loadVolume } from '#app/volume/volume';
import { makeFolders } from '#native/files/folders';
import { counted } from '#app/base/counted';
import { explain } from '../base/files/system-errors';
import { DONE, FAILED, type ExitStatus, type Invocation } from './invocation';
import { printJson, tell } from './output';

export interface ReformatOptions {
  plane?: Lowercase<Plane>;
  normal?: Vector;
  slab?: number;
  mode?: 'mip' | 'minip' | 'average';
  step?: number;
  pixel?: number;
  through?: Vector;
  volume?: number;
  output: string;
}

const BUDGET = 4 * 2 ** 30;
const namedPlanes = { axial: 'Axial', coronal: 'Coronal', sagittal: 'Sagittal' } as const;
const slabModes = { mip: 'max', minip: 'min', average: 'mean' } as const;

interface Candidate {
  name: string;
  studyUid: string;
  series: SeriesRow;
  /** Above every series number of its study. */
  nextNumber: number;
  images: StackImage[];
  layout: Layout | VolumeError;
}

async function candidatesIn(library: Transport, source: string, rules: VolumeRules): Promise<Candidate[]> {
  const found: Candidate[] = [];
  for (const { uid: studyUid } of await library.request('studies.search', { source, limit: 1000 })) {
    const all = (await library.request('studies.get', { source, uid: studyUid }))?.series ?? [];
    const nextNumber = Math.floor(Math.max(0, ...all.map(({ number }) => number ?? 0)) % 2 ** 30) + 1000;
    for (const series of all) {
      const instances = new Map(series.instances.map((instance) => [instance.uid, instance]));
      for (const { label, images } of buildStacks(series.instances)) {
        const parts = [`${series.modality} series ${series.number ?? ''}`.trim(), series.description, label];
        const named = { name: parts.filter(Boolean).join(', '), studyUid, series, nextNumber, images };
        try {
          const placements = images.map(({ uid, frame }) => instances.get(uid)!.frames[frame - 1]!);
          const numbers = images.map(({ uid }) => instances.get(uid)!.instanceNumber);
          found.push({ ...named, layout: layOutVolume(series.modality, placements, rules, numbers) });
        } catch (error) {
          if (!(error instanceof VolumeError)) throw error;
          found.push({ ...named, layout: error });
        }
      }
    }
  }
  return found;
}

function choose(candidates: Candidate[], wanted: number | undefined): Candidate & { layout: Layout } {
  const volumes = candidates.filter(
    (one): one is Candidate & { layout: Layout } => !(one.layout instanceof VolumeError),
  );
  if (candidates.length === 0) throw new Error('There are no DICOM images there.');
  if (volumes.length === 0) {
    for (const { name, layout } of candidates.slice(0, 20))
      tell(`${name}: ${(layout as VolumeError).message}`);
    throw new Error('No series there makes a volume.');
  }
  const chosen = wanted === undefined && volumes.length > 1 ? undefined : volumes[(wanted ?? 1) - 1];
  if (chosen) return chosen;
  volumes.forEach(({ name, layout }, i) =>
    tell(`  ${i + 1}  ${name}, ${counted(layout.order.length, 'slice')}`),
  );
  throw new RequestError('usage', 'Choose one of these volumes with --volume N.');
}

function recipeFor({ images, layout }: Candidate & { layout: Layout }, options: ReformatOptions): Planes {
  const { plane, normal, mode = 'mip', slab: thickness, step = thickness, pixel: spacing, through } = options;
  const orientation = plane ? standardOrientations[namedPlanes[plane]] : orientationAcross(normal!);
  const slab: Slab | undefined = thickness === undefined ? undefined : { mode: slabModes[mode], thickness };
  return planesThrough({ uid: images[0]!.uid, frame: images[0]!.frame }, layout, orientation, {
    slab,
    step,
    spacing,
    through,
  });
}

export async function reformat(
  invocation: Invocation,
  folder: string,
  options: ReformatOptions,
): Promise<ExitStatus> {
  if (!options.plane === !options.normal) throw new RequestError('usage', 'Give either --plane or --normal.');
  if (options.mode && options.slab === undefined)
    throw new RequestError('usage', '--mode needs --slab, the thickness.');
  const library = await invocation.library();
  const { volume: rules } = await library.request('settings.get', {});
  const { id: source, skipped } = await library.request('sources.open', { paths: [resolve(folder)] });
  const written: string[] = [];
  try {
    for (const { path, reason } of skipped) tell(`Left out ${path}: ${reason}`);
    const chosen = choose(await candidatesIn(library, source, rules), options.volume);
    const { images, series, studyUid } = chosen;
    const volume = await loadVolume(chosen.layout, {
      fetch: (index) =>
        library.request('frames.get', { source, uid: images[index]!.uid, frame: images[index]!.frame }),
      budget: rules.memoryMegabytes * 2 ** 20 || BUDGET,
    });
    for (const notice of volume.notices) tell(`${notice}.`);
    const recipe = recipeFor(chosen, options);
    const instances = new Map(series.instances.map((instance) => [instance.uid, instance]));
    const slices = slicesOf(images, chosen.layout).map(({ uid, frame }): Evidence => {
      const { sopClassUid, frames } = instances.get(uid)!;
      return {
        studyUid,
        seriesUid: series.uid,
        sopClassUid,
        uid: uid.split('#')[0]!,
        frame: frames.length > 1 && !frames[0]!.mosaic ? frame : undefined,
      };
    });
    const { dataSet } = parseFile(await library.request('objects.read', { source, uid: recipe.volume.uid }));
    const authorship = { ...(await library.request('objects.authorship', {})), at: new Date() };
    const description = [planes.title(recipe), series.description].filter(Boolean).join(' ');
    const next = beginBatch(
      { recipe, volume, source: dataSet, slices, description },
      { authorship, seriesNumber: chosen.nextNumber },
    );
    let seriesUid = '';
    for (let index = 0; index < recipe.count; index++) {
      const frame = finish(planes.draw(recipe, volume, index, 1));
      const view = { image: { recipe, frame: index + 1 } };
      const image = next(
        frame,
        { voi: defaultVoi(frame) },
        { application: 'Batch', source: slices[0]!, view },
      );
      seriesUid = image.SeriesInstanceUID as string;
      const path = resolve(
        join(options.output, `${seriesUid.slice(-8)}-${String(index + 1).padStart(5, '0')}.dcm`),
      );
      const bytes = encodeFile(image);
      try {
        makeFolders(options.output);
        writeFileSync(path, bytes, { flag: 'wx' });
      } catch (error) {
        throw new Error(`${options.output} cannot be written. ${explain(error)}`, { cause: error });
      }
      written.push(path);
    }
    tell(`Wrote ${counted(written.length, 'image')} to ${options.output}.`);
    if (invocation.json) printJson({ SeriesInstanceUID: seriesUid, paths: written, notices: volume.notices });
    return skipped.some(({ failure }) => failure) ? FAILED : DONE;
  } catch (error) {
    // Part of a series would pass for all of it.
    for (const path of written) rmSync(path, { force: true });
    throw error;
  } finally {
    await library.request('sources.close', { source });
  }
}
