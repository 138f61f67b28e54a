import type { MapKind } from '#app/analysis/maps/plan';
import { mapSlice } from '#app/analysis/maps/values';
import { counted } from '#app/base/counted';
import { RequestError } from '#app/base/errors';
import { writeMapSeries } from '#app/objects/batch/map-series';
import { makeMap, planOf } from '#app/view/maps';
import { DONE, type ExitStatus, type Invocation } from '../invocation';
import { printJson, tell } from '../output';
import { findSeries, originOf, type Candidate } from '../series';
import { writeSeries } from '../write-series';

export interface MapOptions {
  kind: MapKind;
  phase?: number;
  volume?: number;
  output: string;
}

/** The phases of one acquisition. Where none has several, the first stack stands for the refusal. */
function chooseAcquisition(candidates: Candidate[], wanted: number | undefined): Candidate[] {
  const withAxis = candidates.filter(({ axis }) => axis);
  const all = [...Map.groupBy(withAxis, ({ series, axis }) => `${series.uid} ${axis!.key}`).values()];
  if (all.length === 0) return candidates.slice(0, 1);
  const chosen = wanted === undefined && all.length > 1 ? undefined : all[(wanted ?? 1) - 1];
  if (chosen) return chosen;
  all.forEach((stacks, i) =>
    tell(`  ${i + 1}  ${stacks[0]!.name}, and ${counted(stacks.length - 1, 'other')}`),
  );
  throw new RequestError('usage', 'Choose one of these with --volume N.');
}

export async function map(
  invocation: Invocation,
  name: string,
  { kind, phase, volume, output }: MapOptions,
): Promise<ExitStatus> {
  if (phase !== undefined && (kind === 'adc' || kind === 'trace'))
    throw new RequestError('usage', `--phase does not go with ${kind}.`);
  const library = await invocation.library();
  await using found = await findSeries(library, name);
  // A phase that lacks a file would pass for another.
  if (found.lacking) throw new Error('No map is made while some of the files cannot be read.');
  const stacks = chooseAcquisition(found.candidates, volume);
  const phases = { ...stacks[0]!, stacks };
  const plan = planOf(kind, phases, phase);
  const slices = await makeMap(phases, plan, {
    fetch: ({ uid, frame }) => library.request('frames.get', { source: found.source, uid, frame }),
    compute: mapSlice,
  });
  const { source, context } = await originOf(library, found.source, stacks[plan.uses[0]!]!);
  tell(plan.method);
  const written = writeSeries(output, writeMapSeries(plan, source, slices, context));
  if (invocation.json) printJson({ ...written, method: plan.method });
  return DONE;
}
