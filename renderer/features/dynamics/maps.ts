import type { MapKind, MapPlan } from '#app/analysis/maps/plan';
import { messageOf } from '#app/base/errors';
import { writeMapSeries } from '#app/objects/batch/map-series';
import { makeMap, planOf, type Phases } from '#app/view/maps';
import type { ViewerStudy } from '#app/view/study';
import { onThread, runTask } from '../../pixels/analysis/tasks';
import { readStoredFrame } from '../../pixels/stored-frames';
import { toast } from '../../ui/components/toast';
import { readObject, saveObjects } from '../../ui/objects';
import { showImage } from '../../viewer/api';

/** Or why the series does not suit it. */
export function tryPlan(kind: MapKind, phases: Phases, phase: number): MapPlan | string {
  try {
    return planOf(kind, phases, phase);
  } catch (error) {
    return messageOf(error);
  }
}

export async function saveMap(
  tabId: string,
  { row }: ViewerStudy,
  phases: Phases,
  plan: MapPlan,
): Promise<void> {
  if (row.arriving) throw new Error('The study is still arriving, so a phase may be missing.');
  const { source } = row;
  const slices = await runTask(`Making the map: ${plan.title}`, (signal, progress) =>
    onThread(signal, (tasks) =>
      makeMap(phases, plan, {
        fetch: ({ uid, frame }) => readStoredFrame({ source, uid, frame }, false),
        compute: (_, frames) => tasks.mapSlice(plan, frames),
        progress,
      }),
    ),
  );
  if (!slices) return;
  const dataSet = await readObject({ source, uid: phases.stacks[plan.uses[0]!]!.images[0]!.uid });
  const uids = await saveObjects(row, (context) => writeMapSeries(plan, dataSet, slices, context));
  if (!uids) return;
  const show = (): void => {
    const image = { uid: uids[uids.length >> 1]!, frame: 1 };
    if (!showImage(tabId, row.uid, image, plan.unit === '%' ? { colourMap: 'Rainbow' } : {}))
      toast('Open the study from the library to see it.');
  };
  toast(`Saved “${plan.title}” as a new series. ${plan.method}`, { action: { label: 'Show', run: show } });
}
