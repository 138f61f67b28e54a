import { RequestError } from '#app/base/errors';
import { finish } from '#app/base/work';
import type { Attributes } from '#app/dicom/write-data-set';
import type { Plane, Vector } from '#app/imaging/geometry';
import { defaultVoi } from '#app/imaging/pipeline';
import { beginBatch } from '#app/objects/batch/batch';
import {
  orientationAcross,
  planes,
  planesThrough,
  standardOrientations,
  type Planes,
} from '#app/volume/planes';
import { type Slab } from '#app/volume/sheet';
import { DONE, FAILED, type ExitStatus, type Invocation } from './invocation';
import { printJson } from './output';
import { readSeries, type ReadSeries } from './series';
import { writeSeries } from './write-series';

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

const namedPlanes = { axial: 'Axial', coronal: 'Coronal', sagittal: 'Sagittal' } as const;
const slabModes = { mip: 'max', minip: 'min', average: 'mean' } as const;

function recipeFor({ images, layout }: ReadSeries, options: ReformatOptions): Planes {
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

function* imagesOf(
  { series, volume, source, layout, context, ...chosen }: ReadSeries,
  recipe: Planes,
): Generator<Attributes> {
  const slices = layout.order[0]! > layout.order.at(-1)! ? chosen.slices.toReversed() : chosen.slices;
  const description = [planes.title(recipe), series.description].filter(Boolean).join(' ');
  const next = beginBatch({ recipe, volume, source, slices, description }, context);
  for (let index = 0; index < recipe.count; index++) {
    const frame = finish(planes.draw(recipe, volume, index, 1));
    const view = { image: { recipe, frame: index + 1 } };
    yield next(frame, { voi: defaultVoi(frame) }, { application: 'Batch', source: slices[0]!, view });
  }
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
  const chosen = await readSeries(library, folder, options.volume);
  const written = writeSeries(options.output, imagesOf(chosen, recipeFor(chosen, options)));
  if (invocation.json) printJson({ ...written, notices: chosen.volume.notices });
  return chosen.lacking ? FAILED : DONE;
}
