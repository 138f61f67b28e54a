import { useEffect } from 'react';
import type { Frame } from '#app/imaging/frame';
import { planeAt } from '#app/view/space';
import { frames } from '../pixels/frames';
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
