import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const SETTINGS = {
  Registration: '"MultiResolutionRegistration"',
  Transform: '"EulerTransform"',
  Metric: '"AdvancedMattesMutualInformation"',
  Optimizer: '"AdaptiveStochasticGradientDescent"',
  ImageSampler: '"RandomCoordinate"',
  Interpolator: '"LinearInterpolator"',
  NewSamplesEveryIteration: '"true"',
  AutomaticTransformInitialization: '"true"',
  AutomaticScalesEstimation: '"true"',
  UseDirectionCosines: '"true"',
  WriteResultImage: '"false"',
  NumberOfResolutions: 3,
  NumberOfHistogramBins: 32,
  NumberOfSpatialSamples: 3000,
  MaximumNumberOfIterations: 250,
};

export const writeSettings = (work) =>
  writeFileSync(
    join(work, 'rigid.txt'),
    Object.entries(SETTINGS)
      .map(([name, value]) => `(${name} ${value})\n`)
      .join(''),
  );

/** Where Debian's elastix finds points of the first series in the second. */
export function elastixOn(folders, work, points) {
  const run = (program, ...args) =>
    execFileSync(program, args, { cwd: work, stdio: 'pipe', maxBuffer: 2 ** 26 });
  folders.forEach((folder, i) =>
    run('plastimatch', 'convert', '--input', folder, '--output-img', `${i}.mha`),
  );
  writeSettings(work);
  writeFileSync(
    join(work, 'points.txt'),
    ['point', points.length, ...points.map((point) => point.join(' '))].join('\n'),
  );
  run('elastix', '-f', '0.mha', '-m', '1.mha', '-p', 'rigid.txt', '-out', '.');
  run('transformix', '-def', 'points.txt', '-tp', 'TransformParameters.0.txt', '-out', '.');
  const found = readFileSync(join(work, 'outputpoints.txt'), 'utf8').matchAll(/OutputPoint = \[ (.*?) \]/g);
  return [...found].map(([, numbers]) => numbers.split(' ').map(Number));
}
