import { differenceOf } from '#app/analysis/align/difference';
import { ALIGNMENT_METHOD as METHOD, register as align } from '#app/analysis/align/register';
import { degreesOf, inverted, matrixOf, moved } from '#app/imaging/rigid';
import type { DataSet } from '#app/dicom/data-set';
import { encodeFile } from '#app/dicom/write-file';
import { minus } from '#app/imaging/planes';
import { SPATIAL_REGISTRATION, writeRegistration } from '#app/objects/registration/write';
import { writeDifference } from '#app/objects/registration/write-difference';
import { centreOf } from '#app/volume/layout';
import { DONE, FAILED, type ExitStatus, type Invocation } from '../invocation';
import { printJson, printLine, tell } from '../output';
import { readSeries } from '../series';
import { writeSeries } from '../write-series';
import { MEASURABLE } from './figures';
import { refuseToOverwrite, writeOutput } from './output-file';

export interface RegisterOptions {
  volume?: number;
  movingVolume?: number;
  output?: string;
  subtract?: string;
}

const patientOf = (source: DataSet): string =>
  JSON.stringify((['PatientID', 'IssuerOfPatientID'] as const).map((key) => source.string(key)));

export async function register(
  invocation: Invocation,
  names: [string, string],
  options: RegisterOptions,
): Promise<ExitStatus> {
  const { output, subtract } = options;
  if (output) await refuseToOverwrite(output, [SPATIAL_REGISTRATION]);
  const library = await invocation.library();
  const fixed = await readSeries(library, names[0], options.volume, MEASURABLE);
  const moving = await readSeries(library, names[1], options.movingVolume, MEASURABLE);
  if (patientOf(fixed.source) !== patientOf(moving.source)) {
    if (output ?? subtract)
      throw new Error('The series have different patient IDs, and what is written belongs to one patient.');
    tell('The series have different patient IDs.');
  }
  const { rigid, shared, overlap } = align(fixed.volume, moving.volume);
  const difference = subtract && differenceOf(fixed.volume, moving.volume, inverted(rigid));
  if (output)
    writeOutput(
      output,
      encodeFile(writeRegistration(fixed, moving, { rigid, method: METHOD }, fixed.context)),
    );
  if (difference) {
    const context = { ...fixed.context, seriesNumber: fixed.context.seriesNumber + 1 };
    writeSeries(subtract, writeDifference(fixed, moving, difference, METHOD, context));
  }
  const [matrix, centre] = [matrixOf(rigid), centreOf(moving.layout)];
  const [millimetres, degrees] = [Math.hypot(...minus(moved(rigid, centre), centre)), degreesOf(rigid)];
  tell(`${METHOD}: the middle moves ${millimetres.toFixed(1)} mm, and turns ${degrees.toFixed(1)}°.`);
  if (invocation.json) printJson({ matrix, millimetres, degrees, shared, overlap, method: METHOD });
  else
    for (const row of [0, 4, 8, 12])
      printLine(
        matrix
          .slice(row, row + 4)
          .map((value) => value.toFixed(6).padStart(13))
          .join(''),
      );
  return fixed.lacking || moving.lacking ? FAILED : DONE;
}
