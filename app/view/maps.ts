import { planMap, type Acquisition, type MapKind, type MapPlan } from '../analysis/maps/plan';
import type { Progress } from '../analysis/task';
import type { Frame } from '../imaging/frame';
import type { SeriesRow, StoredImage } from '../imaging/references';
import type { SecondAxis } from '../imaging/stacks';
import type { MapSlice } from '../objects/batch/map-series';
import { slicesAsEvidence } from '../objects/segmentation/source';

/** The stacks of one acquisition. */
export interface Phases {
  studyUid: string;
  series: SeriesRow;
  stacks: readonly { images: readonly StoredImage[]; axis?: SecondAxis | undefined }[];
}

export function acquisitionOf({ series, stacks }: Phases): Acquisition {
  const instances = new Map(series.instances.map((instance) => [instance.uid, instance]));
  return {
    modality: series.modality,
    axis: stacks[0]!.axis?.name,
    phases: stacks.map(({ images }) =>
      images.map(({ uid, frame }) => instances.get(uid)!.frames[frame - 1]!),
    ),
  };
}

export const planOf = (kind: MapKind, phases: Phases, phase?: number): MapPlan =>
  planMap(kind, acquisitionOf(phases), phase);

export interface Mapping {
  fetch(image: StoredImage): Promise<Frame>;
  /** `mapSlice`, on whichever thread. */
  compute(plan: MapPlan, frames: Frame[]): Float32Array | Promise<Float32Array>;
  progress?: Progress;
}

/** Slice by slice, so that the phases are never all in memory. */
export async function makeMap(
  { studyUid, series, stacks }: Phases,
  plan: MapPlan,
  { fetch, compute, progress }: Mapping,
): Promise<MapSlice[]> {
  const used = plan.uses.map((phase, i) => {
    const [{ images }, order] = [stacks[phase]!, plan.slices[i]!];
    return {
      images: order.map((index) => images[index]!),
      evidence: slicesAsEvidence(studyUid, series, images, { order }),
    };
  });
  const slices: MapSlice[] = [];
  for (const slice of plan.slices[0]!.keys()) {
    progress?.(slice / plan.slices[0]!.length);
    const frames = await Promise.all(used.map(({ images }) => fetch(images[slice]!)));
    const { pixels: _pixels, ...like } = frames[0]!;
    slices.push({
      values: await compute(plan, frames),
      like,
      sources: used.map(({ evidence }) => evidence[slice]!),
    });
  }
  return slices;
}
