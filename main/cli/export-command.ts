import { Option, type Command } from 'commander';
import { wholeNumber } from './arguments';
import type { ExportFlags } from './export';
import type { Run } from './invocation';

export function addExportCommand(program: Command, run: Run): void {
  program
    .command('export')
    .description('write a DICOMDIR file-set to a folder, an ISO image, a ZIP, a USB drive or a disc')
    .argument('<WHAT...>', 'files, folders, ZIPs, or study, series or instance UIDs in the library')
    .requiredOption('--to <WHERE>', 'a folder, X.iso, X.zip, or a drive such as /dev/sr0, D: or drive:1')
    .option(
      '--capacity <MB>',
      'span at this size',
      wholeNumber(1, 1e8, 'Give a number of megabytes from 1 up.'),
    )
    .addOption(
      new Option('--medium <KIND>', 'for a drive or an ISO (default: the smallest that fits)').choices([
        'cd',
        'dvd',
      ]),
    )
    .addOption(
      new Option('--usb <PLACE>', 'the folder is a USB drive; write to a new subfolder or its root').choices([
        'subfolder',
        'root',
      ]),
    )
    .addOption(new Option('--dvd-ram', 'the folder is a mounted DVD-RAM').conflicts('usb'))
    .option('--deidentify <PROFILE>', 'de-identify on the way out; the stock profile is "basic"')
    .addOption(
      new Option('--syntax <SYNTAX>', 'explicit little endian, or as stored (default: media.syntax)').choices(
        ['explicit', 'stored'],
      ),
    )
    .option('--extras <LIST>', '"viewer", "reports", both with a comma, or "none" (default: media.extras)')
    .option('--volume <NAME>', 'the volume name and FileSetID')
    .option('--label <OUT.pdf>', 'also write a label for each disc')
    .option('--mix-patients', 'let patients share a file-set')
    .option('--leave-open', 'do not finalize the disc')
    .option('--append', 'add a session to the open disc in the drive')
    .option('--overwrite', 'replace an ISO or ZIP of that name')
    .option('--plan', 'only show what would be written')
    .action((what: string[], flags: ExportFlags) =>
      run(async (invocation) => (await import('./export')).exportObjects(invocation, what, flags)),
    );
}
