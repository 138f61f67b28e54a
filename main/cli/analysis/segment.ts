import { encodeNifti } from '#app/analysis/nifti/write';
import { findPart, type Search } from '#app/analysis/segment/find';
import { labelsOf } from '#app/analysis/segment/labels';
import type { Segment } from '#app/analysis/segment/segment';
import { RequestError } from '#app/base/errors';
import { IMPLICIT_LITTLE_ENDIAN } from '#app/dicom/transfer-syntaxes';
import { encodeFile } from '#app/dicom/write-file';
import type { Range } from '#app/imaging/frame';
import type { Vector } from '#app/imaging/geometry';
import { SEGMENTATION } from '#app/objects/segmentation/read-segmentation';
import { writeSegmentation } from '#app/objects/segmentation/write-segmentation';
import { STRUCTURE_SET } from '#app/objects/structures/read-structures';
import { writeStructures } from '#app/objects/structures/write-structures';
import { spareColour } from '#app/volume/overlays/solid';
import { DONE, FAILED, type ExitStatus, type Invocation } from '../invocation';
import { tell } from '../output';
import { readSeries, type ReadSeries } from '../series';
import { MEASURABLE, printFigures } from './figures';
import { refuseToOverwrite, writeOutput } from './output-file';

export interface SegmentOptions {
  threshold?: Range;
  percent?: number;
  seed?: Vector;
  tissue?: Search['tissue'];
  label: string;
  structures?: boolean;
  volume?: number;
  output: string;
}

type Encoder = (
  series: ReadSeries,
  part: Segment,
  options: SegmentOptions,
) => Uint8Array | Promise<Uint8Array>;

const encoders: Record<string, Encoder> = {
  '.dcm': (series, part, { structures }) =>
    structures
      ? encodeFile(writeStructures(series, [part], part.name, series.context), IMPLICIT_LITTLE_ENDIAN)
      : encodeFile(writeSegmentation(series, [part], part.name, series.context)),
  '.nii.gz': ({ volume: { layout } }, part) => encodeNifti(layout, labelsOf([part], layout)),
  '.stl': async ({ volume: { layout } }, { mask }) =>
    (await import('#app/analysis/segment/surface')).encodeStl(mask, layout),
};

export async function segment(
  invocation: Invocation,
  name: string,
  options: SegmentOptions,
): Promise<ExitStatus> {
  const { threshold: range, percent, seed, tissue, output } = options;
  const ending = Object.keys(encoders).find((one) => output.toLowerCase().endsWith(one));
  if (!ending) throw new RequestError('usage', 'The name of the output must end in .dcm, .nii.gz or .stl.');
  if (options.structures && ending !== '.dcm')
    throw new RequestError('usage', 'With --structures, the output must end in .dcm.');
  if (!range && !percent && !seed && !tissue)
    throw new RequestError('usage', 'Give --threshold, --percent, --seed or --tissue.');
  await refuseToOverwrite(output, [SEGMENTATION, STRUCTURE_SET]);
  const series = await readSeries(await invocation.library(), name, options.volume, MEASURABLE);
  const { mask, step } = findPart(series.volume, { range, percent, seed, tissue });
  const part = { name: options.label, colour: spareColour(0), mask, steps: [step], assisted: true };
  const bytes = await encoders[ending]!(series, part, options);
  writeOutput(output, bytes);
  tell(`${step}.`);
  printFigures(invocation, series, [part]);
  return series.lacking ? FAILED : DONE;
}
