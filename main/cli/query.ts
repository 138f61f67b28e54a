import { RequestError } from '#app/contract/transport';
import { usualKeys } from '../services/query/request-keys';
import { DONE, FAILED, type ExitStatus, type Invocation } from './invocation';
import { columnKeywords, printMatches, type ListOptions } from './list';
import { printJson, printLine, tell } from './output';

export interface FindOptions {
  level: ListOptions['level'] | 'patient';
  key?: [string, string][];
  limit?: number;
}

/** A peer's failures speak of "it", so they need its name. */
export const naming =
  (node: string) =>
  (error: unknown): never => {
    throw error instanceof RequestError && error.kind === 'failed'
      ? new RequestError('failed', `${node}: ${error.message}`)
      : error;
  };

export async function echo(invocation: Invocation, node: string): Promise<ExitStatus> {
  const library = await invocation.library();
  const { milliseconds } = await library.request('nodes.echo', { node }).catch(naming(node));
  if (invocation.json) printJson({ node, milliseconds });
  else printLine(`${node} answered in ${milliseconds} ms.`);
  return DONE;
}

/** Outside a relational query, an archive ignores such a key or finds nothing for it, and does not say so. */
function warnOfLowerKeys(level: FindOptions['level'], keys: [string, string][]): void {
  const levels = Object.keys(usualKeys) as FindOptions['level'][];
  for (const lower of levels.slice(levels.indexOf(level) + 1))
    for (const [key, value] of keys)
      if (value && usualKeys[lower].includes(key))
        tell(
          `${key} is a key of the ${lower} level, which the node may not match here. Try --level ${lower}.`,
        );
}

export async function find(
  invocation: Invocation,
  node: string,
  { level, key = [], limit = 0 }: FindOptions,
): Promise<ExitStatus> {
  const library = await invocation.library();
  const shown = [...columnKeywords(level), ...(level === 'patient' ? [] : ['StudyInstanceUID'])];
  const keys = Object.fromEntries([...shown.map((keyword) => [keyword, ''] as const), ...key]);
  const { matches, incomplete } = await library
    .request('nodes.find', { node, level, keys, limit })
    .catch(naming(node));
  printMatches(invocation, level, matches, key);
  warnOfLowerKeys(level, key);
  if (incomplete) tell(`${node}: ${incomplete}`);
  return incomplete && (limit === 0 || matches.length < limit) ? FAILED : DONE;
}
