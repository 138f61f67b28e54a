import { InvalidArgumentError, Option, type Command } from 'commander';
import type { Vector } from '#app/imaging/geometry';
import { decimal, point, volumeOption } from './arguments';
import type { Run } from './invocation';
import type { ReformatOptions } from './reformat';

function millimetres(text: string): number {
  const value = decimal(text);
  if (!(value >= 0.01 && value <= 3000))
    throw new InvalidArgumentError('Give millimetres, from 0.01 to 3000.');
  return value;
}

function direction(text: string): Vector {
  const values = point(text);
  if (Math.hypot(...values) < 1e-6) throw new InvalidArgumentError('A direction cannot be 0,0,0.');
  return values;
}

export function addReformatCommand(program: Command, run: Run): void {
  program
    .command('reformat')
    .description('cut a volume into parallel planes, and write them as a derived series')
    .argument('<FOLDER>', 'a folder, a ZIP or an enhanced multi-frame file')
    .addOption(new Option('--plane <PLANE>', 'the plane').choices(['axial', 'coronal', 'sagittal']))
    .option(
      '--normal <X,Y,Z>',
      'or the direction across oblique planes: to the left, the back and the head',
      direction,
    )
    .option('--through <X,Y,Z>', 'a point of the patient that one plane holds', point)
    .option('--slab <MM>', 'the thickness of each image', millimetres)
    .addOption(
      new Option('--mode <MODE>', 'what a slab shows (default: mip)').choices(['mip', 'minip', 'average']),
    )
    .option('--step <MM>', 'from plane to plane (default: the slab, or else one voxel)', millimetres)
    .option('--pixel <MM>', 'the pixel spacing (default: the finest of the volume)', millimetres)
    .addOption(volumeOption())
    .requiredOption('-o, --output <FOLDER>', 'the folder to write to')
    .action((folder: string, options: ReformatOptions) =>
      run(async (invocation) => (await import('./reformat')).reformat(invocation, folder, options)),
    );
}
