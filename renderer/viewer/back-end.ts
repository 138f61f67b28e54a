import { create } from 'zustand';
import type { Settings } from '#app/contract/settings';
import type { BackEnd } from '#app/contract/support/back-end';
import { frames } from '../pixels/frames';
import { inBrowser } from '../platform/in-browser';
import { transport } from '../platform/transport';
import { chooseBackEnd, type Means } from './surface/choose';
import type { Gpu } from './surface/surface';

/** What draws this window's images, and why. */
export const useBackEnd = create<{ backEnd: BackEnd; gpu: Gpu | undefined }>(() => ({
  backEnd: { draws: 'cpu', reason: 'untested' },
  gpu: undefined,
}));

/** Left to itself, Viewbox looks at the GPU no sooner, and not while images load. */
const QUIET_MS = 1500;

const means: Means = {
  async probe() {
    const worker = new Worker(new URL('./surface/probe-worker.ts', import.meta.url), {
      type: 'module',
      name: 'probe',
    });
    return new Promise<Awaited<ReturnType<Means['probe']>>>((resolve) => {
      worker.onmessage = ({ data }) => resolve(data as Awaited<ReturnType<Means['probe']>>);
      worker.onerror = () => resolve(null);
    }).finally(() => worker.terminate());
  },
  // Cornerstone is large, and a station without a GPU never loads it.
  open: async (software, failed) => (await import('./cornerstone/open-gpu')).openGpu(software, failed),
  test: async (gpu) => (await import('./surface/test-gpu')).testGpu(gpu),
};

/** For the support bundle. It is told again after a break. */
const report = (): void =>
  void (
    inBrowser ||
    transport.request('support.backEnd', { backEnd: useBackEnd.getState().backEnd }).catch(() => undefined)
  );

function chosen(backEnd: BackEnd, gpu?: Gpu): void {
  useBackEnd.setState({ backEnd, gpu });
  document.documentElement.dataset.backEnd = `${backEnd.draws} ${backEnd.reason}`;
  if (backEnd.reason !== 'untested') report();
}

let current: { setting: Settings['viewer']['backEnd']; stop: AbortController } | undefined;

/** Chooses anew if the setting has changed. The processor draws meanwhile. */
export function takeBackEndSetting(setting: Settings['viewer']['backEnd']): void {
  if (setting === current?.setting) return;
  if (!current) transport.on('reconnected', report);
  const atStart = !current;
  chosen({ draws: 'cpu', reason: 'untested' });
  current?.stop.abort();
  const { signal } = (current = { setting, stop: new AbortController() }).stop;
  const choose = (): void => void (signal.aborted || chooseBackEnd(setting, means, chosen, signal));
  const whenQuiet = (): void => void setTimeout(() => (frames.loading ? whenQuiet() : choose()), QUIET_MS);
  if (atStart && setting === 'automatic') whenQuiet();
  else choose();
}
