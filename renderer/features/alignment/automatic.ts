import { proxy } from 'comlink';
import { create } from 'zustand';
import { ALIGNMENT_METHOD } from '#app/analysis/align/register';
import { messageOf } from '#app/base/errors';
import { pairsToTry, reachOf } from '#app/view/alignable';
import type { Match } from '#app/view/matches';
import { titleOf } from '#app/view/pet';
import type { StoredStack } from '#app/view/stack';
import { onThread } from '../../pixels/analysis/tasks';
import { volumes } from '../../pixels/frames';
import { requireLayout } from '../../pixels/stacks';
import type { Pair } from './pairs';
import { remember } from './remembered';

export type Attempt = { done: number; stop: AbortController } | { failure: string };

/** By a pair's key. One that has succeeded is not among them. */
export const useAttempts = create<Record<string, Attempt | undefined>>(() => ({}));

export const isRunning = (attempt: Attempt | undefined): attempt is Extract<Attempt, { done: number }> =>
  attempt !== undefined && 'done' in attempt;

const named = (stack: StoredStack): string => `${stack.series.modality} ${titleOf(stack).replace(/^S/, 's')}`;

async function alignBy(
  { key, fixed, moving }: Pair,
  stacks: [StoredStack, StoredStack],
  stop: AbortController,
): Promise<Match> {
  stacks.forEach(requireLayout);
  const releases = stacks.map((stack) => volumes.hold(stack, fixed.tabId));
  const progress = (done: number): void =>
    void (stop.signal.aborted || useAttempts.setState({ [key]: { done, stop } }));
  try {
    const { rigid } = await onThread(stop.signal, async (tasks) => {
      const [a, b] = await Promise.all(stacks.map((stack) => volumes.want(stack).done));
      return tasks.register(a!, b!, proxy(progress));
    });
    return {
      ...{ from: moving.space, to: fixed.space, rigid, by: 'automatic' },
      method: `${ALIGNMENT_METHOD}, of ${named(stacks[1])} to ${named(stacks[0])}`,
      reaches: { [fixed.space]: reachOf(stacks[0]), [moving.space]: reachOf(stacks[1]) },
    };
  } finally {
    releases.forEach((release) => release());
  }
}

/** Tries each pair of series that may align the two spaces. What the reader `asked` for replaces any other match. */
export async function alignPair(pair: Pair, asked: boolean, stop = new AbortController()): Promise<void> {
  const { key, fixed, moving } = pair;
  useAttempts.setState({ [key]: { done: 0, stop } });
  const end = (attempt?: Attempt): void =>
    useAttempts.setState(({ [key]: now }) => (isRunning(now) && now.stop === stop ? { [key]: attempt } : {}));
  stop.signal.addEventListener('abort', () => end());
  let failure = '';
  for (const stacks of pairsToTry({ ...fixed, stack: fixed.base }, { ...moving, stack: moving.base }))
    try {
      const match = await alignBy(pair, stacks, stop);
      await remember(fixed.study, { ...match, chosenAt: asked ? Date.now() : undefined });
      return end();
    } catch (error) {
      failure ||= messageOf(error);
    }
  end({
    failure: failure || 'A subtraction is aligned by the series that it was made from, which is not here.',
  });
}

export function cancelAttempt(key: string): void {
  const attempt = useAttempts.getState()[key];
  if (isRunning(attempt)) attempt.stop.abort();
  useAttempts.setState({ [key]: { failure: 'It was cancelled.' } });
}
