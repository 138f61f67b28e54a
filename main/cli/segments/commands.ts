import { InvalidArgumentError, Option, type Command } from 'commander';
import type { Range } from '#app/imaging/frame';
import { decimal, point, volumeOption } from '../arguments';
import type { Run } from '../invocation';
import type { SegmentOptions } from './segment';
import type { StatsOptions } from './stats';

const SERIES = 'a folder, a file, or the UID of a series in the library';

function range(text: string): Range {
  const ends = text.split(',');
  const [min, max] = ends.map((end, i) => (end.trim() === '' ? [-Infinity, Infinity][i]! : decimal(end))) as [
    number,
    number,
  ];
  if (ends.length !== 2 || !(min <= max) || text.trim() === ',')
    throw new InvalidArgumentError(
      'Give the lowest and the highest value, with a comma between. One may be left out.',
    );
  return { min, max };
}

function share(text: string): number {
  const percent = decimal(text.replace(/%$/, ''));
  if (!(percent >= 1 && percent <= 100)) throw new InvalidArgumentError('Give per cent, from 1 to 100.');
  return percent;
}

export function addSegmentCommands(program: Command, run: Run): void {
  program
    .command('stats')
    .description('give the volume, axes and values of each part of a segmentation or structure set')
    .argument('<SEG_OR_RTSTRUCT>')
    .requiredOption('--on <SERIES>', `what the values are read from: ${SERIES}`)
    .addOption(volumeOption())
    .action((file: string, options: StatsOptions) =>
      run(async (invocation) => (await import('./stats')).stats(invocation, file, options)),
    );

  program
    .command('segment')
    .description('find a part of a volume, measure it and save it')
    .argument('<SERIES>', SERIES)
    .option('--threshold <LOW,HIGH>', 'the values to take, such as HU or SUV', range)
    .addOption(
      new Option('--percent <P>', 'or this share of the lesion’s maximum')
        .argParser(share)
        .conflicts('threshold'),
    )
    .option('--seed <X,Y,Z>', 'only what is connected to this point; alone, the lesion there', point)
    .option('--label <NAME>', 'the name of the part', 'Part 1')
    .option('--structures', 'write a .dcm as an RT structure set, and not a segmentation')
    .addOption(volumeOption())
    .requiredOption('-o, --output <OUT>', 'the file to write: .dcm, .nii.gz or .stl')
    .action((series: string, options: SegmentOptions) =>
      run(async (invocation) => (await import('./segment')).segment(invocation, series, options)),
    );
}
