import { InvalidArgumentError, Option, type Command } from 'commander';
import { MAP_KINDS } from '#app/analysis/maps/plan';
import type { Range } from '#app/imaging/frame';
import { decimal, point, volumeOption, wholeNumber } from '../arguments';
import type { Run } from '../invocation';
import type { MapOptions } from './map';
import type { RegisterOptions } from './register';
import type { SegmentOptions } from './segment';
import type { StatsOptions } from './stats';
import type { VesselOptions } from './vessel';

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

export function addAnalysisCommands(program: Command, run: Run): void {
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
    .addOption(
      new Option('--tissue <KIND>', 'or this, found by itself in a CT')
        .choices(['body', 'table', 'bone'])
        .conflicts(['threshold', 'percent', 'seed']),
    )
    .option('--label <NAME>', 'the name of the part', 'Part 1')
    .option('--structures', 'write a .dcm as an RT structure set, and not a segmentation')
    .addOption(volumeOption())
    .requiredOption('-o, --output <OUT>', 'the file to write: .dcm, .nii.gz or .stl')
    .action((series: string, options: SegmentOptions) =>
      run(async (invocation) => (await import('./segment')).segment(invocation, series, options)),
    );

  program
    .command('register')
    .description('find the rigid motion that takes one series onto another')
    .argument('<FIXED>', SERIES)
    .argument('<MOVING>', 'the same')
    .addOption(volumeOption())
    .option('--moving-volume <N>', 'the same for MOVING', wholeNumber(1, 2 ** 31, 'Volumes count from 1.'))
    .option('-o, --output <OUT.dcm>', 'a Spatial Registration object to write')
    .option('--subtract <FOLDER>', 'where to write FIXED less the aligned MOVING, as a series')
    .action((fixed: string, moving: string, options: RegisterOptions) =>
      run(async (invocation) => (await import('./register')).register(invocation, [fixed, moving], options)),
    );

  program
    .command('track')
    .description(
      'give the table of a patient’s lesions over time, with RECIST 1.1, from saved tracking reports',
    )
    .argument('<PATH_OR_PATIENT_ID>', 'a report, a folder with reports, or a patient ID in the library')
    .action((name: string) => run(async (invocation) => (await import('./track')).track(invocation, name)));

  program
    .command('vessel')
    .description('give the centreline, calibre and stenosis of a contrast-filled vessel between two points')
    .argument('<SERIES>', SERIES)
    .requiredOption('--from <X,Y,Z>', 'a point in the vessel', point)
    .requiredOption('--to <X,Y,Z>', 'another', point)
    .addOption(volumeOption())
    .action((series: string, options: VesselOptions) =>
      run(async (invocation) => (await import('./vessel')).vessel(invocation, series, options)),
    );

  program
    .command('map')
    .description('make a map from the phases or b-values of a series, as a derived series')
    .argument('<SERIES>', SERIES)
    .addOption(new Option('--kind <KIND>', 'the map').choices(MAP_KINDS).makeOptionMandatory())
    .option(
      '--phase <N>',
      'the phase that is set against the first, or for washout the last (default: 2)',
      wholeNumber(1, 2 ** 31, 'Phases count from 1.'),
    )
    .addOption(volumeOption())
    .requiredOption('-o, --output <FOLDER>', 'the folder to write to')
    .action((series: string, options: MapOptions) =>
      run(async (invocation) => (await import('./map')).map(invocation, series, options)),
    );
}
