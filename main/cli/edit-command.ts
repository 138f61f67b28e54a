import { Option, type Command } from 'commander';
import { addKey } from './arguments';
import type * as edit from './edit';
import type { ExitStatus, Invocation, Run } from './invocation';

const SET = ['-s, --set <Keyword=value>', 'a new value; an empty one clears the attribute', addKey] as const;
const YES = ['-y, --yes', 'go ahead where confirmation is needed'] as const;
const WHY = ['--why <TEXT>', 'the reason, for the record'] as const;

const confirmable = (command: Command): Command =>
  command
    .option(...WHY)
    .option('--plan', 'only show what would change')
    .option(...YES);

const announcing = (command: Command): Command =>
  command
    .addOption(
      new Option(
        '--reject <CODE>',
        'send a rejection note: quality, patient safety, wrong worklist entry or retention expired',
      ).choices(['113001', '113037', '113038', '113039']),
    )
    .option('--notify <NODE>', 'a node to send it to; repeatable', (node: string, nodes: string[] = []) => [
      ...nodes,
      node,
    ]);

export function addEditCommand(program: Command, run: Run): void {
  const root = program
    .command('edit')
    .description('correct patients and studies, merge patients, move a series');
  const later = (act: (module: typeof edit, invocation: Invocation) => Promise<ExitStatus>): Promise<void> =>
    run(async (invocation) => act(await import('./edit'), invocation));

  confirmable(
    root
      .command('set', { isDefault: true })
      .description("set attributes of a study, and of all its patient's studies (the default)")
      .argument('<STUDY_UID>')
      .requiredOption(...SET)
      .option(
        '--this-study-only',
        'for a study filed under the wrong patient: leave their other studies alone',
      ),
  ).action((uid: string, flags: edit.EditFlags) => later((module, call) => module.set(call, uid, flags)));

  confirmable(
    root
      .command('merge')
      .description(
        "give one patient's studies the identity of another; each is named by one of their studies",
      )
      .argument('<FROM_STUDY_UID>')
      .argument('<INTO_STUDY_UID>'),
  ).action((from: string, into: string, flags: edit.EditFlags) =>
    later((module, call) => module.merge(call, from, into, flags)),
  );

  announcing(
    confirmable(
      root
        .command('move')
        .description('move a series to another study, or to a new one')
        .argument('<SERIES_UID>')
        .argument('<STUDY_UID|new>')
        .option(...SET),
    ),
  ).action((series: string, to: string, flags: edit.EditFlags) =>
    later((module, call) => module.move(call, series, to, flags)),
  );

  announcing(root.command('delete').description('move studies to the bin').argument('<STUDY_UID...>'))
    .option(...WHY)
    .action((uids: string[], flags: edit.EditFlags) =>
      later((module, call) => module.remove(call, uids, flags)),
    );

  root
    .command('character-set')
    .description("say what a study's garbled text is in; with no SET, show how it reads in each")
    .argument('<STUDY_UID>')
    .argument('[SET]', 'such as UTF-8, GBK or "ISO_IR 144"')
    .action((uid: string, set?: string) => later((module, call) => module.characterSet(call, uid, set)));

  root
    .command('history')
    .description('list the changes made to a study')
    .argument('<STUDY_UID>')
    .action((uid: string) => later((module, call) => module.history(call, uid)));

  root
    .command('incoming')
    .description('list the attribute changes and rejection notes that wait for a decision')
    .action(() => later((module, call) => module.incoming(call)));

  for (const [name, description] of [
    ['accept', 'apply an incoming change, or bin the objects that a rejection note names'],
    ['decline', 'dismiss one, and change nothing'],
  ] as const) {
    root
      .command(name)
      .description(description)
      .argument('<ID>')
      .action((id: string) => later((module, call) => module.settle(call, id, name === 'accept')));
  }
}
