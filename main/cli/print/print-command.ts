import { Option, type Command } from 'commander';
import { wholeNumber } from '../arguments';
import type { Run } from '../invocation';
import type { PrintOptions } from './print';

export function addPrintCommand(program: Command, run: Run): void {
  program
    .command('print')
    .description('print images on film, or write the sheets to a PDF')
    .usage(
      '[options] NODE WHAT...\n       viewbox print [options] --pdf OUT WHAT...\n       viewbox print --status NODE',
    )
    .argument(
      '<NODE WHAT...>',
      'a printer’s name or AET@HOST:PORT; then files, folders, ZIPs, or UIDs in the library',
    )
    .option('--pdf <OUT>', 'write the sheets to this file, in place of NODE')
    .option('--preset <NAME>', 'one of the printer’s presets (default: its first)')
    .option('--layout <C,R>', 'columns and rows, or a format such as ROW\\1,2')
    .option('--film <SIZE>', 'such as 14INX17IN, 8INX10IN or A4')
    .option('--landscape', 'turn the film on its side')
    .addOption(new Option('--pixels <KIND>', 'what to send').choices(['grey-8', 'grey-12', 'colour']))
    .option('--copies <N>', 'of each sheet', wholeNumber(1, 99, 'Give a number from 1 to 99.'))
    .option(
      '--every <N>',
      'only every nth image of each series',
      wholeNumber(1, 1e6, 'Give a number from 1 up.'),
      1,
    )
    .option('--true-size', 'print each image at its physical size, with a scale marker')
    .option('--no-text', 'leave out corner text, orientation letters, header and footer')
    .option('--retry', 'after a passing failure, try again as the printer’s settings say')
    .addOption(new Option('--status', 'only show the printer’s status').conflicts('pdf'))
    .action((words: string[], options: PrintOptions) =>
      run(async (invocation) => (await import('./print')).print(invocation, words, options)),
    );
}
