import { Command, InvalidArgumentError, Option } from 'commander';
import { PRODUCT_VERSION } from '#app/dicom/identity';
import type { Point } from '#app/imaging/drawing';
import { addAnalysisCommands } from './analysis/commands';
import { addSearchKey, decimal, refuseEmpty, wholeNumber } from './arguments';
import { backup } from './backup';
import { check } from './check';
import { addTokensCommand } from './dicomweb/tokens-command';
import { addEditCommand } from './edit-command';
import { addExportCommand } from './export-command';
import { addImportCommand } from './import-command';
import type { Run } from './invocation';
import { list, type ListOptions } from './list';
import type { MeasureOptions } from './measure';
import { addNetworkCommands } from './network-commands';
import { newLibrary } from './new-library';
import { addPrintCommand } from './print/print-command';
import { addReformatCommand } from './reformat-command';
import type { RenderOptions } from './render';
import { serve, type ServeOptions } from './serve';
import { supportBundle } from './support-bundle';
import { addUsersCommand } from './users-command';

export interface GlobalOptions {
  library?: string;
  json?: boolean;
  user?: string;
}

const points =
  (count: number) =>
  (text: string): Point[] => {
    const numbers = text.split(',').map(decimal);
    if (numbers.length !== count * 2 || numbers.some(Number.isNaN))
      throw new InvalidArgumentError(`Give ${count * 2} numbers with commas between.`);
    return Array.from({ length: count }, (_, i) => [numbers[i * 2]!, numbers[i * 2 + 1]!]);
  };

function folder(text: string): string {
  if (text === '') throw new InvalidArgumentError('It must name a folder.');
  return text;
}

/** The commands and their arguments. */
export function createProgram(run: Run): Command {
  const program = new Command('viewbox')
    .usage('[options] [PATH…] | <command>')
    .description(
      'A DICOM workstation. With no command it opens the window, viewing any files, folders, ZIPs or ISO images given.',
    )
    .version(PRODUCT_VERSION)
    .option('--library <DIR>', 'the library to use, settings included (or set VIEWBOX_LIBRARY)', folder)
    .option('--user <NAME>', 'who you are, once there are users (or set VIEWBOX_USER)')
    .option('--json', 'print the result as one JSON value')
    .addHelpText(
      'after',
      `
To open one study in the window, fetching it from a node if need be:
  viewbox --study UID
  viewbox --accession NUMBER
  viewbox 'viewbox://open?study=UID'`,
    )
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError('Run "viewbox --help" for usage.')
    .hook('preAction', (_, command) => refuseEmpty(command))
    .exitOverride();

  program
    .command('serve')
    .description('run the listeners and the job queue with no window, until stopped')
    .option('--host <H>', 'the address to listen on (default: station.host)')
    .option(
      '--port <N>',
      'the port; 0 picks a free one (default: station.port)',
      wholeNumber(0, 65535, 'A port is a number from 0 to 65535.'),
    )
    .option('--aet <T>', 'the AE title (default: station.aeTitle)')
    .option(
      '--hl7-port <N>',
      'take HL7 on this port; 0 picks a free one (default: hl7.port, if hl7.enabled)',
      wholeNumber(0, 65535, 'A port is a number from 0 to 65535.'),
    )
    .action((options: ServeOptions) => run((invocation) => serve(invocation, options)));

  addImportCommand(program, run);

  program
    .command('list')
    .description('search the library')
    .argument('[WORDS...]', 'as in the search box: a name, date or description, or a list of numbers')
    .addOption(
      new Option('--level <LEVEL>', 'what to list').choices(['study', 'series', 'instance']).default('study'),
    )
    .option(
      '-k, --key <Keyword=value>',
      'match an attribute; takes * and ?, date ranges and UID lists',
      addSearchKey,
    )
    .action((words: string[], options: ListOptions) => run((invocation) => list(invocation, words, options)));

  addNetworkCommands(program, run);
  addPrintCommand(program, run);
  addExportCommand(program, run);
  addEditCommand(program, run);

  program
    .command('render')
    .description('write an image as it is displayed, without corner text')
    .argument('<FILE>')
    .option('--frame <N>', 'the frame', wholeNumber(1, 2 ** 31, 'Frames count from 1.'), 1)
    .option('--state <FILE>', 'a grayscale or colour presentation state to apply')
    .requiredOption('-o, --output <OUT.png>', 'the PNG file to write')
    .action((file: string, options: RenderOptions) =>
      run(async (invocation) => (await import('./render')).render(invocation, file, options)),
    );

  program
    .command('measure')
    .description('measure a length or read a value; 0,0 is the outer corner of the first pixel')
    .argument('<FILE>')
    .option('--frame <N>', 'the frame', wholeNumber(1, 2 ** 31, 'Frames count from 1.'), 1)
    .option('--line <X1,Y1,X2,Y2>', 'the ends of a line, in pixels', points(2))
    .option('--point <X,Y>', 'a point, in pixels', points(1))
    .action((file: string, options: MeasureOptions) =>
      run(async (invocation) => (await import('./measure')).measure(invocation, file, options)),
    );

  addReformatCommand(program, run);
  addAnalysisCommands(program, run);
  addUsersCommand(program, run);
  addTokensCommand(program, run);

  program
    .command('check')
    .description('verify the files against the index, and every database')
    .option('--repair', 'rebuild the index, salvage damaged databases, and set damaged files aside')
    .action((options: { repair?: boolean }) => run((invocation) => check(invocation, options)));

  program
    .command('new-library')
    .description('start an empty library where one has gone missing')
    .action(() => run(newLibrary));

  program
    .command('backup')
    .description('make or update a whole copy of the library, also while Viewbox runs')
    .argument('<FOLDER>', 'an empty folder, or an earlier backup of this library')
    .option('--verify', 'also read what the backup already has, and replace what is damaged')
    .action((folder: string, { verify = false }: { verify?: boolean }) =>
      run((invocation) => backup(invocation, folder, verify)),
    );

  program
    .command('support-bundle')
    .description('write versions, settings, counts and the log to a ZIP that names no patient')
    .requiredOption('-o, --output <FILE.zip>', 'the file to write')
    .action(({ output }: { output: string }) => run((invocation) => supportBundle(invocation, output)));

  const config = program.command('config').description('read or change settings');
  config
    .command('get')
    .description('print one setting, one section, or all')
    .argument('[KEY]')
    .action((key?: string) =>
      run(async (invocation) => (await import('./config')).getConfig(invocation, key)),
    );
  config
    .command('set')
    .description('change a setting; a running Viewbox follows at once')
    .argument('<KEY>')
    .argument('<VALUE>')
    .action((key: string, value: string) =>
      run(async (invocation) => (await import('./config')).setConfig(invocation, key, value)),
    );

  return program;
}
