import type { PointerEvent, ReactElement } from 'react';
import type { Place, ViewerImage } from '#app/view/stack';
import { frames, useLoadingProgress } from '../pixels/frames';
import { scrollTo, type ViewportId } from './store';

interface Run {
  state: 'loaded' | 'failed' | 'waiting';
  start: number;
  length: number;
}

function runsOf(images: ViewerImage[]): Run[] {
  const runs: Run[] = [];
  images.forEach(({ key }, start) => {
    const loaded = frames.peek(key);
    const state = !loaded ? 'waiting' : loaded.frame ? 'loaded' : 'failed';
    if (runs.at(-1)?.state === state) runs.at(-1)!.length++;
    else runs.push({ state, start, length: 1 });
  });
  return runs;
}

/** The place in the stack, on a track that shows what is loaded, what failed, and the gaps. */
export function StackScrollbar({
  id,
  place: { stack, index },
}: {
  id: ViewportId;
  place: Place;
}): ReactElement {
  useLoadingProgress();
  const total = stack.images.length;
  const runs = stack.derived ? [] : runsOf(stack.images);
  const percent = (images: number): string => `${(100 * images) / total}%`;
  const follow = ({ currentTarget: track, pointerId, clientY, type, button }: PointerEvent): void => {
    if (type === 'pointerdown' && button === 0) track.setPointerCapture(pointerId);
    if (!track.hasPointerCapture(pointerId)) return;
    const { top, height } = track.getBoundingClientRect();
    scrollTo(id, Math.floor(((clientY - top) / height) * total));
  };
  const thumb = `max(16px, ${percent(1)})`;
  return (
    <div
      className="stack-scrollbar"
      role="slider"
      aria-label="Image"
      aria-orientation="vertical"
      aria-valuemin={1}
      aria-valuemax={total}
      aria-valuenow={index + 1}
      data-loaded={runs.reduce((sum, { state, length }) => sum + (state === 'loaded' ? length : 0), 0)}
      onPointerDown={follow}
      onPointerMove={follow}
    >
      {total > 1 && (
        <>
          {runs.map(({ state, start, length }, i) => (
            <div key={i} className={state} style={{ top: percent(start), height: percent(length) }} />
          ))}
          {stack.gaps.map(({ after }) => (
            <div key={after} className="gap" style={{ top: percent(after + 1) }} />
          ))}
          <div
            className="thumb"
            style={{ height: thumb, top: `calc((100% - ${thumb}) * ${index / (total - 1)})` }}
          />
        </>
      )}
    </div>
  );
}
