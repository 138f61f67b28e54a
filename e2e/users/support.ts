import { start } from '../support/viewbox.ts';

export const passwordOf = (name) => `${name} password`;

/** Runs a command as a user, with `input` on standard input. */
export function runAs(library, name, args, input = '') {
  const env = name ? { VIEWBOX_USER: name, VIEWBOX_PASSWORD: passwordOf(name) } : {};
  const { child, done } = start(['--library', library, ...args], { env });
  child.stdin.end(input);
  return done;
}

/** Adds `admin`, then a user for each name with its role. */
export async function addUsers(library, others = {}) {
  for (const [name, role] of Object.entries({ admin: 'administrator', ...others })) {
    const args = ['users', 'add', name, '--role', role];
    const { status, stderr } = await runAs(
      library,
      name === 'admin' ? '' : 'admin',
      args,
      `${passwordOf(name)}\n`,
    );
    if (status !== 0) throw new Error(stderr);
  }
}
