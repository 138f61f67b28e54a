import { RequestError } from '#app/base/errors';
import type { Matches, Match } from '#app/dicom/match';
import { answerTest, QuerySkipper, textQueriesFor } from '#app/dicom/search-queries';
import { usualKeys } from '../network/query/request-keys';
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

/** The studies that the search box would find for the text. */
async function findByText(
  text: string,
  limit: number,
  ask: (keys: Match) => Promise<Matches>,
): Promise<Matches> {
  const [fits, skipper] = [answerTest(text), new QuerySkipper()];
  const found = new Map<string, Match>();
  let incomplete = '';
  for (const query of textQueriesFor(text)) {
    if (skipper.skips(query, found.size)) continue;
    const answer = await ask(query.keys);
    skipper.learn(query, answer);
    incomplete ||= answer.incomplete;
    for (const match of answer.matches.filter((one) => fits(query, one)))
      found.set(`${match.StudyInstanceUID} ${match.PatientID}`, match);
    if (limit > 0 && found.size > limit)
      return {
        matches: [...found.values()].slice(0, limit),
        incomplete: `There are more than ${limit} matches.`,
      };
  }
  return { matches: [...found.values()], incomplete };
}

/** What words may stand for, which a key of the same name would then contradict. */
const SOUGHT_BY_WORDS = ['PatientName', 'PatientID', 'AccessionNumber', 'PatientBirthDate'];

export async function find(
  invocation: Invocation,
  node: string,
  words: string[],
  { level, key = [], limit = 0 }: FindOptions,
): Promise<ExitStatus> {
  if (words.length > 0 && level !== 'study')
    throw new RequestError('usage', 'Words find studies. Use -k at other levels.');
  const [twice] = key.find(([name, value]) => value && SOUGHT_BY_WORDS.includes(name)) ?? [];
  if (words.length > 0 && twice) throw new RequestError('usage', `Give words or -k ${twice}, and not both.`);
  const library = await invocation.library();
  const shown = [...columnKeywords(level), ...(level === 'patient' ? [] : ['StudyInstanceUID'])];
  const keys = Object.fromEntries([...shown.map((keyword) => [keyword, ''] as const), ...key]);
  const given = Object.fromEntries(key.filter(([, value]) => value));
  const ask = (more: Match): Promise<Matches> =>
    library
      .request('nodes.find', { node, level, keys: { ...keys, ...more, ...given }, limit })
      .catch(naming(node));
  const { matches, incomplete } = await (words.length > 0
    ? findByText(words.join(' '), limit, ask)
    : ask({}));
  printMatches(invocation, level, matches, key);
  warnOfLowerKeys(level, key);
  if (incomplete) tell(`${node}: ${incomplete}`);
  return incomplete && (limit === 0 || matches.length < limit) ? FAILED : DONE;
}
