import { create } from 'zustand';
import { overlayOf } from '#app/analysis/maps/overlay';
import type { MapPlan } from '#app/analysis/maps/plan';
import { letGo } from '#app/imaging/stored-values';
import { makeMap } from '#app/view/maps';
import { phasesOf } from '#app/view/second-axis';
import { layOutStack } from '#app/view/space';
import type { StoredStack, ViewerStack } from '#app/view/stack';
import type { ViewerStudy } from '#app/view/study';
import { fusionOf, type Fusion } from '#app/volume/fusion/fusion';
import { VolumeError } from '#app/volume/layout';
import { loadVolume, type Volume } from '#app/volume/volume';
import { onThread, runTask } from '../../pixels/analysis/tasks';
import { releaseVolumes } from '../../pixels/drawing/draw';
import { memory } from '../../pixels/frames';
import { baseOf, volumeNameOf } from '../../pixels/stacks';
import { readStoredFrame } from '../../pixels/stored-frames';
import { useVolumeSettings } from '../../pixels/volume-settings';
import { toast } from '../../ui/components/toast';
import { studiesOf, useViewer } from '../../viewer/api';

/** A map that lies over every phase of its acquisition in one tab. */
export interface LaidMap {
  tabId: string;
  studyUid: string;
  /** Of the acquisition, and of all its images as they were. */
  key: string;
  images: string;
  plan: MapPlan;
  /** Or why its slices make none. It can be saved all the same. */
  volume: Volume | string;
  fusion: Fusion;
  note: string;
}

export const useLaidMaps = create<LaidMap[]>(() => []);

export const useLaidMap = (tabId: string | undefined, stack: ViewerStack | undefined): LaidMap | undefined =>
  useLaidMaps(
    (all) => stack && all.find((one) => one.tabId === tabId && one.key === baseOf(stack).axis?.key),
  );

function imagesIn(study: ViewerStudy | undefined, key: string): string | undefined {
  const stack = study?.stacks.find(({ axis }) => axis?.key === key);
  return (
    stack &&
    phasesOf(study!, stack)
      .flatMap(({ images }) => images.map((image) => image.key))
      .join()
  );
}

export function removeMaps(isGone: (map: LaidMap) => boolean): void {
  const gone = useLaidMaps.getState().filter(isGone);
  if (gone.length === 0) return;
  useLaidMaps.setState((all) => all.filter((one) => !gone.includes(one)), true);
  for (const { volume } of gone)
    if (typeof volume !== 'string') for (const { pixels } of volume.slices) letGo(pixels);
  releaseVolumes();
}

export const adjustMap = ({ plan }: LaidMap, change: Partial<Fusion>): void =>
  useLaidMaps.setState(
    (all) => all.map((one) => (one.plan === plan ? { ...one, fusion: { ...one.fusion, ...change } } : one)),
    true,
  );

export async function layMap(
  tabId: string,
  study: ViewerStudy,
  stacks: readonly StoredStack[],
  plan: MapPlan,
): Promise<void> {
  const { source, uid: studyUid, arriving } = study.row;
  if (arriving) throw new Error('The study is still arriving, so a phase may be missing.');
  const first = stacks[plan.uses[0]!]!;
  const signals: Float32Array[] = [];
  const slices = await runTask(`Making the map: ${plan.title}`, (signal, progress) =>
    onThread(signal, (tasks) =>
      makeMap({ studyUid, series: first.series, stacks }, plan, {
        fetch: ({ uid, frame }) => readStoredFrame({ source, uid, frame }, false),
        async compute(_, frames) {
          const slice = await tasks.signalledSlice(plan, frames);
          signals.push(slice.signal);
          return slice.values;
        },
        progress,
      }),
    ),
  );
  if (!slices) return;
  const { frames, window, note } = overlayOf(
    plan,
    slices.map((slice, i) => ({ ...slice, signal: signals[i]! })),
  );
  const rules = useVolumeSettings.getState();
  let volume: LaidMap['volume'];
  try {
    volume = await loadVolume(layOutStack(first, { ...rules, leastSlices: 2 }), {
      fetch: (index) => Promise.resolve(frames[index]!),
      budget: rules.memoryMegabytes * 2 ** 20 || memory.forVolume,
    });
  } catch (error) {
    if (!(error instanceof VolumeError)) throw error;
    volume = error.message;
  }
  const { key } = first.axis!;
  const images = imagesIn(study, key)!;
  const now = studiesOf(tabId)[studyUid];
  // Its tab has been closed meanwhile.
  if (!now) return;
  if (imagesIn(now, key) !== images) throw new Error('The series has changed meanwhile.');
  removeMaps((one) => one.tabId === tabId && one.key === key);
  const fusion: Fusion = { ...fusionOf(volumeNameOf(first)), map: 'Rainbow', opacity: 0.6, window };
  useLaidMaps.setState((all) => [...all, { tabId, studyUid, key, images, plan, volume, fusion, note }], true);
}

/** A map goes with its tab, and is never left on images other than those it was made from. */
export function watchLaidMaps(): void {
  useViewer.subscribe(({ tabs }, before) =>
    removeMaps(({ tabId, studyUid, key, images, plan }) => {
      const study = tabs[tabId]?.studies[studyUid];
      if (study === before.tabs[tabId]?.studies[studyUid] || imagesIn(study, key) === images) return false;
      if (study)
        toast(`“${plan.title}” was taken off, since its series has changed.`, {
          tone: 'warning',
          place: tabId,
        });
      return true;
    }),
  );
}
