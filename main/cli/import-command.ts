import { InvalidArgumentError, Option, type Command } from 'commander';
import { addKey } from './arguments';
import { importPaths } from './import';
import type { ImportOptions } from './import-chosen';
import type { Run } from './invocation';

function addValue(text: string, given?: [string, string][]): [string, string][] {
  if (!text.includes('=')) throw new InvalidArgumentError('Write it as Keyword=value.');
  return addKey(text, given);
}

export function addImportCommand(program: Command, run: Run): void {
  program
    .command('import')
    .description('add files, folders, discs, ZIPs, ISO images or what a DICOMDIR lists to the library')
    .argument('<PATH...>')
    .addOption(
      new Option('--list', 'list the studies and series, and import nothing').conflicts([
        'only',
        'prefer',
        'assign',
        'set',
        'forward',
        'deidentify',
      ]),
    )
    .option('--only <UID>', 'take this study or series; may be repeated', (uid, uids: string[] = []) => [
      ...uids,
      uid,
    ])
    .addOption(
      new Option('--prefer <WHOSE>', 'whose patient values hold where they differ (default: files)').choices([
        'files',
        'directory',
      ]),
    )
    .option('--assign <ID>', "give the objects to the library's patient with this ID, or with this study UID")
    .option(
      '--set <Keyword=value>',
      'give a patient value or the accession number; may be repeated',
      addValue,
    )
    .option('--character-set <SET>', 'what their text is in, if names are garbled, such as UTF-8 or GBK')
    .option('--forward <NODE>', 'send the objects to a node, and leave the library as it is')
    .option('--deidentify <PROFILE>', 'keep only de-identified copies; the stock profile is "basic"')
    .action((paths: string[], options: ImportOptions) => {
      const plain = Object.keys(options).every((name) => name === 'deidentify');
      return run(async (invocation) =>
        (plain ? importPaths : (await import('./import-chosen')).importChosen)(invocation, paths, options),
      );
    });
}
