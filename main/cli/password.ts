import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { RequestError } from '#app/contract/transport';

async function askUnseen(prompt: string): Promise<string> {
  process.stderr.write(prompt);
  const output = new Writable({ write: (_, __, done) => done() });
  const terminal = createInterface({ input: process.stdin, output, terminal: true });
  try {
    return await terminal.question('');
  } finally {
    terminal.close();
    process.stderr.write('\n');
  }
}

/** Never from an argument, which other users of the machine can see. */
export async function ownPassword(user: string): Promise<string> {
  if (process.env.VIEWBOX_PASSWORD) return process.env.VIEWBOX_PASSWORD;
  if (process.stdin.isTTY) return askUnseen(`Password of ${user}: `);
  throw new RequestError('usage', 'With no terminal, --user takes its password from VIEWBOX_PASSWORD.');
}

/** Reading at once would fail on a pipe whose writer is not ready. */
export const secretFromInput = async (): Promise<string> => (await text(process.stdin)).replace(/\r?\n$/, '');

/** Asked twice at a terminal, and otherwise read from standard input. */
export async function newPassword(user: string): Promise<string> {
  if (!process.stdin.isTTY) return secretFromInput();
  const password = await askUnseen(`New password of ${user}: `);
  if (password !== (await askUnseen('Again: '))) throw new RequestError('usage', 'The two passwords differ.');
  return password;
}
