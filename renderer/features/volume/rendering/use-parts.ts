import { useEffect, useMemo, useState, useSyncExternalStore } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { messageOf } from '#app/base/errors';
import { finish } from '#app/base/work';
import type { Tint } from '#app/imaging/tint';
import { allLaidOut, drawable, renderedOf, type OwnPart } from '#app/view/own-parts';
import type { Place } from '#app/view/stack';
import type { ViewerStudy } from '#app/view/study';
import { NO_ADDITIONS, notice, partAdditions, type Additions } from '#app/volume/additions';
import { fieldOf, knownField } from '#app/volume/overlays/field';
import type { Part, Solid } from '#app/volume/overlays/solid';
import { removalsOf } from '#app/volume/recipe';
import { surveyed } from '#app/volume/rendering/blocks';
import { castParts, coarsenessOfParts } from '#app/volume/overlays/rendered';
import type { Volume } from '#app/volume/volume';
import { REST_MS } from '../../../pixels/derived-frames';
import { drawRenderedParts, surveyVolume } from '../../../pixels/drawing/draw';
import { frames, volumes } from '../../../pixels/frames';
import { layoutOf } from '../../../pixels/stacks';
import { viewerExtensions } from '../../../viewer/extensions';

/** What the page can follow between two frames of the screen. */
const RAYS_AT_ONCE = 5000;
const BUSY_MS = 10;

async function prepare(volume: Volume, solids: readonly Solid[], signal: AbortSignal): Promise<void> {
  let since = performance.now();
  const pause = async (): Promise<void> => {
    if (performance.now() - since < BUSY_MS) return;
    await new Promise((resolve) => setTimeout(resolve));
    signal.throwIfAborted();
    since = performance.now();
  };
  for (const solid of solids) await fieldOf(solid, pause);
  await surveyVolume(volume);
}

const useSame = <T>(list: T[]): T[] => useShallow((same: T[]) => same)(list);

/** The reader's parts and those `imported`, over a rendering: at once as a draft, and in full at rest. */
export function useRenderedParts(
  study: ViewerStudy | undefined,
  place: Place | undefined,
  imported: readonly Part[],
): [additions: Additions, coming: boolean] {
  const { recipe: made, base } = place?.stack.derived ?? {};
  const recipe = made?.kind === 'rendering' ? made : undefined;
  const own: OwnPart[] = useSame(
    viewerExtensions.partSources.flatMap((source) => source.useParts(recipe && study?.row)),
  );
  const volume = useSyncExternalStore(
    frames.subscribe,
    () => recipe && volumes.peek(base!, removalsOf(recipe))?.volume,
  );
  const parts = useMemo(
    () =>
      study && place && recipe
        ? renderedOf(place, [...imported, ...allLaidOut(study, own, layoutOf).map(drawable)])
        : [],
    [study, place, recipe, imported, own],
  );

  const isReady = !!volume && surveyed.has(volume) && parts.every(({ solid }) => knownField(solid));
  const solids = useSame(parts.map(({ solid }) => solid));
  const [outcome, setOutcome] = useState<{ solids: unknown; failure?: string }>();
  useEffect(() => {
    if (!volume || solids.length === 0 || isReady) return;
    const stop = new AbortController();
    prepare(volume, solids, stop.signal).then(
      () => setOutcome({ solids }),
      (error: unknown) => stop.signal.aborted || setOutcome({ solids, failure: messageOf(error) }),
    );
    return () => stop.abort();
  }, [volume, solids, isReady]);

  const first = useMemo(() => {
    if (!recipe || !volume || !place || !isReady || parts.length === 0) return undefined;
    const fields = parts.map(({ solid, colour }) => ({ field: knownField(solid)!, colour }));
    const coarseness = coarsenessOfParts(recipe, place.index, fields, RAYS_AT_ONCE);
    return {
      tint: finish(castParts(recipe, volume, place.index, fields, coarseness)),
      refine:
        coarseness > 1 &&
        ((signal: AbortSignal) => drawRenderedParts(recipe, volume, place.index, fields, signal)),
    };
  }, [recipe, volume, place, isReady, parts]);
  const [full, setFull] = useState<{ of: typeof first; tint?: Tint; failure?: string }>();
  useEffect(() => {
    const refine = first?.refine;
    if (!refine) return;
    const stop = new AbortController();
    const timer = setTimeout(
      () =>
        void refine(stop.signal).then(
          (tint) => setFull({ of: first, tint }),
          (error: unknown) => stop.signal.aborted || setFull({ of: first, failure: messageOf(error) }),
        ),
      REST_MS,
    );
    return () => {
      stop.abort();
      clearTimeout(timer);
    };
  }, [first]);

  const refined = first && full?.of === first ? full : undefined;
  const failure = refined?.failure ?? (!first && outcome?.solids === solids ? outcome.failure : undefined);
  return useMemo(() => {
    if (parts.length === 0) return [NO_ADDITIONS, false];
    if (failure !== undefined) return [notice(`The parts cannot be drawn. ${failure}`), false];
    if (!first) return [notice('Drawing the parts…'), true];
    const names = parts.map(({ name }) => name);
    return [
      partAdditions({ tint: refined?.tint ?? first.tint, shapes: [], names }),
      !refined && !!first.refine,
    ];
  }, [parts, failure, first, refined]);
}
