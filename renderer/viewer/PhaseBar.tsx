import type { PointerEvent, ReactElement } from 'react';
import { phasesAt, showPhase } from './phases';
import { useViewer, type ViewportId } from './store';

/** The place along a stack's second axis, as the scrollbar is along its first. */
export function PhaseBar(id: ViewportId): ReactElement | undefined {
  const count = useViewer((state) => phasesAt(id, state)?.stacks.length ?? 0);
  const position = useViewer((state) => phasesAt(id, state)?.position ?? 0);
  const stack = phasesAt(id)?.stacks[position];
  if (!stack) return undefined;
  const follow = ({ currentTarget: track, pointerId, clientX, type, button }: PointerEvent): void => {
    if (type === 'pointerdown' && button === 0) track.setPointerCapture(pointerId);
    if (!track.hasPointerCapture(pointerId)) return;
    const { left, width } = track.getBoundingClientRect();
    showPhase(id, Math.floor(((clientX - left) / width) * count));
  };
  const text = `${stack.label}, of ${count} ${stack.axis!.name}`;
  return (
    <div
      className="phase-bar"
      role="slider"
      aria-label="Phase, echo or b-value"
      aria-valuemin={1}
      aria-valuemax={count}
      aria-valuenow={position + 1}
      aria-valuetext={text}
      title={text}
      onPointerDown={follow}
      onPointerMove={follow}
    >
      <div style={{ left: `${(100 * position) / count}%`, width: `${100 / count}%` }} />
    </div>
  );
}
