import { useEffect, useLayoutEffect, useMemo, useState } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { finish } from '#app/base/work';
import type { Rigid } from '#app/imaging/rigid';
import { fusedAdditions, fusedSource } from '#app/view/fused';
import { overlayAdditions, partsOnShow, setsShown } from '#app/view/part-sets';
import type { Place } from '#app/view/stack';
import type { ViewerStudy } from '#app/view/study';
import { joined, NO_ADDITIONS, notice, type Additions } from '#app/volume/additions';
import type { Cut } from '#app/volume/cut';
import { emissionName } from '#app/volume/fusion/fusion';
import type { Part } from '#app/volume/overlays/solid';
import { coarsenessOf } from '#app/volume/planes';
import { removalsOf } from '#app/volume/recipe';
import { project } from '#app/volume/sheet';
import type { Volume } from '#app/volume/volume';
import { POINTS_AT_ONCE, REST_MS } from '../../pixels/derived-frames';
import { drawValues } from '../../pixels/drawing/draw';
import { volumes } from '../../pixels/frames';
import { gpuDraws, useGpuVolumes } from '../../pixels/gpu-volumes';
import { useVolumes } from '../../pixels/use-volumes';
import { slotOf, useAwaited, type Subject } from '../../viewer/displayed';
import { tabState, useViewer } from '../../viewer/store';
import type { View } from '../../viewer/view';
import { loadSet, useSets } from './overlays/sets';
import { useRenderedParts } from './rendering/use-parts';

type Progress = [additions: Additions, coming: boolean];

/** While the GPU reads the PET itself, a draft serves only the magnifier and the notices. */
const POINTS_BESIDE_GPU = 4096;

const notFused = (reason: string): Additions => notice(`Not fused. ${reason}`);

/** At once, if need be as a draft, and in full at rest. */
function useProjection(
  volume: Volume | undefined,
  place: Place | undefined,
  cut: Cut | undefined,
  rigid: Rigid | undefined,
  points: number,
): [Float32Array | undefined, boolean] {
  const first = useMemo(() => {
    if (!volume || !place || !cut) return undefined;
    const coarseness = coarsenessOf(volume.layout, cut.sheet, cut.slab, points);
    const values = finish(project(volume, cut.sheet, cut.slab, coarseness));
    return {
      values,
      refine:
        coarseness > 1 &&
        ((signal: AbortSignal) => drawValues(volume, place, { canWait: true, signal }, rigid)),
    };
  }, [volume, place, cut, rigid, points]);
  const [full, setFull] = useState<{ of: typeof first; values: Float32Array }>();
  useEffect(() => {
    const refine = first?.refine;
    if (!refine) return;
    const stop = new AbortController();
    const timer = setTimeout(
      () =>
        // After a failure the draft stays, and says that it is one.
        void refine(stop.signal).then(
          (values) => setFull({ of: first, values }),
          () => undefined,
        ),
      REST_MS,
    );
    return () => {
      stop.abort();
      clearTimeout(timer);
    };
  }, [first]);
  return full && full.of === first ? [full.values, false] : [first?.values, Boolean(first?.refine)];
}

/** What a volume that is laid over an image holds at its pixels. */
export function useValuesOnCut(
  volume: Volume | undefined,
  place: Place | undefined,
  cut: Cut | undefined,
  rigid?: Rigid,
): { values: Float32Array | undefined; draft: boolean; onGpu: boolean } {
  const made = place?.stack.derived;
  const onGpu = useGpuVolumes(
    (all) =>
      all.some((one) => one === volume) &&
      cut?.plane !== undefined &&
      (!made || gpuDraws(volumes.peek(made.base, removalsOf(made.recipe))?.volume, made.recipe, all)),
  );
  const [values, draft] = useProjection(
    volume,
    place,
    cut,
    rigid,
    onGpu ? POINTS_BESIDE_GPU : POINTS_AT_ONCE,
  );
  return { values, draft, onGpu };
}

function useFusion(tabId: string, study?: ViewerStudy, place?: Place, fusion?: View['fusion']): Progress {
  const { volume: name, aligned } = fusion ?? {};
  const other = useViewer((state) => aligned && tabState(tabId, state).studies[aligned.studyUid]);
  const source = useMemo(
    () => study && place && name && fusedSource(study, other, place, { volume: name, aligned }),
    [study, other, place, name, aligned],
  );
  const found = source && 'stack' in source ? source : undefined;
  useVolumes(tabId, found ? [found.stack] : []);
  const { volume, failure } = (found && volumes.peek(found.stack)) ?? {};
  const { values, draft, onGpu } = useValuesOnCut(volume, place, found?.cut, aligned?.rigid);
  return useMemo((): Progress => {
    if (!source || !fusion) return [NO_ADDITIONS, false];
    if ('missing' in source) return [notFused(source.missing), false];
    if (failure !== undefined) return [notFused(failure), false];
    const emission = emissionName(source.stack.series.modality);
    if (!values || !volume) return [notice(`Reading the ${emission}…`), true];
    const drawn = fusedAdditions(source, values, volume, fusion);
    const { cut } = source;
    const additions = { ...drawn, fused: cut.plane && { volume, fusion, cut, tint: drawn.tints[0]! } };
    return [
      draft && (!onGpu || cut.slab) ? joined(additions, notice(`${emission} at reduced quality`)) : additions,
      draft,
    ];
  }, [source, fusion, failure, values, volume, draft, onGpu]);
}

function useOverlays(study?: ViewerStudy, place?: Place, overlays?: View['overlays']): [...Progress, Part[]] {
  const refs = useMemo(() => (study && overlays ? setsShown(study, overlays) : []), [study, overlays]);
  useEffect(() => void refs.forEach((ref) => void loadSet(ref)), [refs]);
  const sets = useSets(useShallow((all) => refs.map(({ key }) => all[key])));
  return useMemo((): [...Progress, Part[]] => {
    if (!place || !overlays?.length) return [NO_ADDITIONS, false, []];
    if (sets.includes(undefined)) return [notice('Reading the overlays…'), true, []];
    const loaded = new Map(refs.map(({ instance }, i) => [instance.uid, sets[i]!]));
    return [overlayAdditions(place, overlays, loaded), false, partsOnShow(overlays, loaded)];
  }, [place, overlays, refs, sets]);
}

/** Marks the viewport as busy while something is still to be added to its image. */
export function useAwaiting(subject: Subject | undefined, isComing: boolean): void {
  const waiting = subject && isComing ? slotOf(subject) : undefined;
  useLayoutEffect(() => {
    if (waiting === undefined) return;
    const count = (by: number): void =>
      useAwaited.setState((all) => ({ [waiting]: (all[waiting] ?? 0) + by }));
    count(1);
    return () => count(-1);
  }, [waiting]);
}

/** What a view adds over its image. They always belong to the image on show, and are drawn with it. */
export function useAdditions(subject: Subject | undefined): Additions {
  const { tabId = '', stack, index = 0, view } = subject ?? {};
  const study = useViewer((state) => view && tabState(tabId, state).studies[view.studyUid]);
  const place = useMemo(() => stack && { stack, index }, [stack, index]);
  const [fused, fusing] = useFusion(tabId, study, place, view?.fusion);
  const [overlaid, reading, imported] = useOverlays(study, place, view?.overlays);
  const [rendered, casting] = useRenderedParts(study, place, imported);
  useAwaiting(subject, fusing || reading || casting);
  return useMemo(() => joined(fused, overlaid, rendered), [fused, overlaid, rendered]);
}
