import type { DataSet } from '../../dicom/data-set';
import { privateBlock } from '../../dicom/private-block';
import { createUid } from '../../dicom/uid';
import type { Attributes } from '../../dicom/write-data-set';
import type { Frame, Voi } from '../../imaging/frame';
import { normalOf } from '../../imaging/geometry';
import { edgeLetters } from '../../imaging/orientation';
import type { Picture } from '../../imaging/picture';
import { tidied, tidy } from '../../volume/derivation';
import { voxelAlong } from '../../volume/layout';
import { derivationOf, type Recipe } from '../../volume/recipe';
import type { Volume } from '../../volume/volume';
import { commonModules } from '../common-modules';
import type { WorkingState } from '../snapshot/snapshot';
import { sopReference, type Evidence } from '../sr/references';
import { contentTime, type DocumentContext } from '../sr/write';
import { CAPTURE, classForValues, finder } from './classes';
import { inherited } from './inherited';
import { codingOf, picturePixels, valuePixels } from './pixels';

export interface Batch {
  recipe: Recipe;
  volume: Volume;
  /** The object that holds the recipe's named slice, and every slice of the volume. */
  source: DataSet;
  slices: readonly Evidence[];
  description: string;
}

/** With a window, the image keeps its values. With a picture, it is a capture of that, with `remarks` in its comments. */
export type BatchImage = { voi: Voi } | { picture: Picture; remarks?: readonly string[] };

function kindOf(recipe: Recipe): string {
  if (recipe.kind === 'rendering') return recipe.transfer ? 'VRT' : 'MIP';
  if (recipe.kind === 'curved') return 'CPR';
  return recipe.slab ? { max: 'MIP', min: 'MINIP', mean: 'AVERAGE' }[recipe.slab.mode] : 'MPR';
}

function sourceImages(slices: readonly Evidence[]): Attributes[] {
  return [...Map.groupBy(slices, ({ uid }) => uid).values()].map((frames) => ({
    ...sopReference(frames[0]!),
    ReferencedFrameNumber: frames[0]!.frame && frames.map(({ frame }) => frame!),
  }));
}

/** Only a true plane states a scale. On a projection or a curved surface another viewer would measure wrongly. */
function geometryOf(frame: Frame, { recipe, volume }: Batch, modality: string): Attributes {
  const { position, orientation, scale, sliceThickness, sliceLocation } = frame;
  const { right, bottom } = edgeLetters(frame);
  const letters = { PatientOrientation: right && bottom ? [right, bottom] : '' };
  if (!position || !orientation) return letters;
  return {
    ...(!['CT', 'MR'].includes(modality) && letters),
    ImagePositionPatient: position.map((value) => Number(value.toFixed(5))),
    ImageOrientationPatient: tidied(orientation),
    PixelSpacing: [scale!.rowSpacing, scale!.columnSpacing],
    SliceThickness: tidy(sliceThickness ?? voxelAlong(volume.layout, normalOf(orientation))),
    SliceLocation: sliceLocation === undefined ? undefined : Number(sliceLocation.toFixed(5)),
    SpacingBetweenSlices: modality === 'MR' && recipe.kind === 'planes' ? Math.abs(recipe.step) : undefined,
  };
}

/** Begins a series. The function that it returns gives the attributes of each image in turn. */
export function beginBatch(
  batch: Batch,
  { authorship, seriesNumber }: DocumentContext,
): (frame: Frame, look: BatchImage, state: WorkingState) => Attributes {
  const { recipe, volume, source, slices, description } = batch;
  const { like, notices } = volume;
  const [kind, coding, find] = [kindOf(recipe), codingOf(volume), finder(source, recipe.volume.frame)];
  const object = {
    sopClassUid: CAPTURE.sopClassUid,
    modality: like.modality,
    seriesNumber,
    seriesDescription: description,
  };
  const slab = 'slab' in recipe && recipe.slab ? `, ${recipe.slab.thickness} mm thick` : '';
  const shared: Attributes = {
    ...commonModules(source, object, authorship),
    ...contentTime(authorship),
    ...inherited(source, find, like.laterality),
    LossyImageCompression: like.lossy ? '01' : undefined,
    DerivationDescription: [derivationOf(recipe).title(recipe) + slab, ...notices].join('. '),
    SourceImageSequence: sourceImages(slices),
  };
  const units =
    coding.factor !== 1 || (like.suv && 'factor' in like.suv)
      ? { Units: 'GML', SUVType: 'BW' }
      : { Units: find('Units') };
  let number = 0;
  return (frame, look, workingState) => {
    const kept = 'voi' in look;
    if (kept && frame.edited) throw new Error('An edited picture has no values to save.');
    const chosen = kept ? classForValues(frame) : CAPTURE;
    return {
      ...shared,
      ImageComments: [...notices, ...(kept ? [] : (look.remarks ?? []))].join('. ') || undefined,
      ...chosen.series(find, authorship.at),
      ...chosen.image?.(frame),
      ...geometryOf(frame, batch, chosen.name),
      ...(kept ? valuePixels(frame, coding, look.voi) : picturePixels(look.picture)),
      ...(kept && like.modality === 'PT' && units),
      // Display values must not be read as those of a scanner.
      Modality: kept ? like.modality : 'OT',
      SOPClassUID: chosen.sopClassUid,
      SOPInstanceUID: createUid(),
      InstanceNumber: ++number,
      ImageType: ['DERIVED', 'SECONDARY', ...new Set([chosen.flavour(kind), kind])],
      ...privateBlock({ workingState }),
    };
  };
}
