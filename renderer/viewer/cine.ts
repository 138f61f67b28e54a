import { useEffect } from 'react';
import type { Frame } from '#app/imaging/frame';
import { planeAt } from '#app/view/space';
import { clamp } from '#app/view/transform';
import { frames } from '../pixels/frames';
import { phasesAt, showPhase } from './phases';
import { cellOf, placeAt, scrollTo, type ViewportId } from './store';

const USUAL_RATE = 15;
const WAITING_MS = 10;

export const frameTimeOf = (frame: Frame | undefined, speed = 1): number =>
  (frame?.frameTime ?? 1000 / USUAL_RATE) / speed;

/** Plays while `playing`. No image is skipped: one that is late slows the loop. Slices sweep to and fro. */
export function useCine({ tabId, cell }: ViewportId, playing: boolean): void {
  useEffect(() => {
    if (!playing) return;
    const id = { tabId, cell };
    let [timer, direction, due] = [0, 1, performance.now()];
    const dwell = (): void => {
      const place = placeAt(id);
      const loaded = place && frames.peek(place.stack.images[place.index]!.key);
      const now = performance.now();
      if (!loaded) due = now + WAITING_MS;
      // Counting from when it was due keeps the timer's lateness from adding up.
      else due = Math.max(now, due + frameTimeOf(loaded.frame, cellOf(id).speed));
      timer = window.setTimeout(loaded ? step : dwell, due - now);
    };
    const step = (): void => {
      const place = placeAt(id);
      if (!place) return;
      const { length } = place.stack.images;
      const [first, last] = [0, length - 1].map((index) => planeAt({ ...place, index })?.corner.join());
      if (first !== last && !place.stack.images[place.index + direction]) direction = -direction;
      scrollTo(id, (place.index + direction + length) % length);
      dwell();
    };
    dwell();
    return () => clearTimeout(timer);
  }, [tabId, cell, playing]);
}

/** A heart's phases take about a second. A few are each held long enough to be seen. */
const phaseTimeOf = (count: number, speed = 1): number => clamp(1000 / count, 40, 500) / speed;

/** Goes round the phases of the slice while `playing`. One that is late slows the loop. */
export function usePhaseCine({ tabId, cell }: ViewportId, playing: boolean): void {
  useEffect(() => {
    if (!playing) return;
    const id = { tabId, cell };
    let timer = 0;
    const dwell = (): void => {
      const phases = phasesAt(id);
      if (!phases) return;
      const { place, stacks } = phases;
      const isLoaded = frames.peek(place.stack.images[place.index]!.key) !== undefined;
      const time = isLoaded ? phaseTimeOf(stacks.length, cellOf(id).speed) : WAITING_MS;
      timer = window.setTimeout(isLoaded ? step : dwell, time);
    };
    const step = (): void => {
      const phases = phasesAt(id);
      if (phases) showPhase(id, (phases.position + 1) % phases.stacks.length);
      dwell();
    };
    dwell();
    return () => clearTimeout(timer);
  }, [tabId, cell, playing]);
}
