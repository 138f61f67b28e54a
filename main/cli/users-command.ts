import type { Command } from 'commander';
import { wholeNumber } from './arguments';
import type { Run } from './invocation';
import type { AuditOptions, UserOptions } from './users';

const load = (): Promise<typeof import('./users')> => import('./users');

export function addUsersCommand(program: Command, run: Run): void {
  const users = program.command('users').description('manage accounts, and read the audit trail');
  const withFields = (name: string, description: string): Command =>
    users
      .command(name)
      .description(description)
      .argument('<NAME>')
      .option('--role <ROLE>', 'reader, technologist or administrator')
      .option('--full-name <"Family, Given">', 'the name that is written into what the user saves');

  users
    .command('list', { isDefault: true })
    .description('list the users')
    .action(() => run(async (invocation) => (await load()).listUsers(invocation)));
  withFields('add', 'add a user; the password is asked for, or read from standard input').action(
    (name: string, options: UserOptions) =>
      run(async (invocation) => (await load()).addUser(invocation, name, options)),
  );
  withFields('edit', 'change a user')
    .option('--password', 'set a new password, asked for or read from standard input')
    .action((name: string, options: UserOptions) =>
      run(async (invocation) => (await load()).editUser(invocation, name, options)),
    );
  users
    .command('remove')
    .description('remove a user; removing the last one turns accounts off')
    .argument('<NAME>')
    .action((name: string) => run(async (invocation) => (await load()).removeUser(invocation, name)));
  users
    .command('audit')
    .description('print the audit trail, newest first')
    .argument('[TEXT]', 'part of a user name, patient ID, accession number, study UID or detail', '')
    .option('--action <ACTION>', 'such as viewed, exported, printed, changed or deleted')
    .option('--limit <N>', 'the most entries', wholeNumber(1, 100_000, 'Give 1 to 100000.'), 200)
    .action((text: string, options: AuditOptions) =>
      run(async (invocation) => (await load()).showAudit(invocation, text, options)),
    );
}
