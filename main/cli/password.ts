import { createInterface } from 'node:readline/promises';
import { Writable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { messageOf, RequestError } from '#app/base/errors';
import { textOfFile } from '#app/base/text-file';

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
export async function secretFromInput(): Promise<string> {
  const bytes = await buffer(process.stdin);
  try {
    // No sign-in form could take a line break, or the empty lines that editors leave.
    const secret = textOfFile(bytes).replace(/^\s*[\r\n]|[\r\n]\s*$/g, '');
    if (secret.includes('\n') || secret === secret.trim()) return secret;
    throw new Error(
      'It starts or ends with a space, as "echo" adds on Windows. If that is meant, use the window.',
    );
  } catch (error) {
    throw new RequestError('usage', `Standard input cannot be used. ${messageOf(error)}`);
  }
}

/** Asked twice at a terminal, and otherwise read from standard input. */
export async function newPassword(user: string): Promise<string> {
  if (!process.stdin.isTTY) return secretFromInput();
  const password = await askUnseen(`New password of ${user}: `);
  if (password !== (await askUnseen('Again: '))) throw new RequestError('usage', 'The two passwords differ.');
  return password;
}
