import { register as align } from '#app/analysis/align/register';
import { degreesOf, matrixOf, moved } from '#app/analysis/align/rigid';
import type { DataSet } from '#app/dicom/data-set';
import { encodeFile } from '#app/dicom/write-file';
import { minus } from '#app/imaging/planes';
import { SPATIAL_REGISTRATION, writeRegistration } from '#app/objects/registration/write';
import { centreOf } from '#app/volume/layout';
import { DONE, FAILED, type ExitStatus, type Invocation } from '../invocation';
import { printJson, printLine, tell } from '../output';
import { readSeries } from '../series';
import { MEASURABLE } from './figures';
import { refuseToOverwrite, writeOutput } from './output-file';

export interface RegisterOptions {
  volume?: number;
  movingVolume?: number;
  output?: string;
}

const METHOD = 'Rigid, by mutual information';

const patientOf = (source: DataSet): string =>
  JSON.stringify((['PatientID', 'IssuerOfPatientID'] as const).map((key) => source.string(key)));

export async function register(
  invocation: Invocation,
  names: [string, string],
  options: RegisterOptions,
): Promise<ExitStatus> {
  const { output } = options;
  if (output) await refuseToOverwrite(output, [SPATIAL_REGISTRATION]);
  const library = await invocation.library();
  const fixed = await readSeries(library, names[0], options.volume, MEASURABLE);
  const moving = await readSeries(library, names[1], options.movingVolume, MEASURABLE);
  if (patientOf(fixed.source) !== patientOf(moving.source)) {
    if (output)
      throw new Error(
        'The series have different patient IDs, and a registration object belongs to one patient.',
      );
    tell('The series have different patient IDs.');
  }
  const { rigid, shared, overlap } = align(fixed.volume, moving.volume);
  if (output) writeOutput(output, encodeFile(writeRegistration(fixed, moving, rigid, METHOD, fixed.context)));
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
