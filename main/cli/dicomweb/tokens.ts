import type { NewToken } from '#app/contract/users';
import { DONE, type ExitStatus, type Invocation } from '../invocation';
import { printJson, printLine, printTable, tell } from '../output';

const iso = (time: number): string => new Date(time).toISOString();

export async function listTokens(invocation: Invocation): Promise<ExitStatus> {
  const found = await (await invocation.library()).request('tokens.list', {});
  const tokens = found.map((one) => ({
    ...one,
    madeAt: iso(one.madeAt),
    usedAt: one.usedAt === null ? null : iso(one.usedAt),
  }));
  if (invocation.json) printJson(tokens);
  else if (tokens.length === 0) tell('There are no tokens.');
  else
    printTable(
      ['Name', 'User', 'Made', 'Last used'],
      tokens.map(({ name, user, madeAt, usedAt }) => [name, user, madeAt, usedAt ?? 'Never']),
    );
  return DONE;
}

export async function addToken(invocation: Invocation, wanted: NewToken): Promise<ExitStatus> {
  const { token } = await (await invocation.library()).request('tokens.add', wanted);
  if (invocation.json) printJson({ ...wanted, token });
  else printLine(token);
  tell('Keep this token now: it cannot be shown again.');
  return DONE;
}

export async function revokeToken(invocation: Invocation, name: string): Promise<ExitStatus> {
  await (await invocation.library()).request('tokens.revoke', { name });
  if (invocation.json) printJson({ revoked: name });
  return DONE;
}
