import { useEffect, useState, type ReactElement, type RefObject } from 'react';
import { pointedValue } from '#app/view/pointed-value';
import type { Point } from '#app/view/transform';
import type { Displayed } from './displayed';

/** The value under the pointer, which follows the image as it scrolls. */
export function PointerValue({
  stage,
  displayed: { frame, stack, additions, transform },
}: {
  stage: RefObject<HTMLElement | null>;
  displayed: Displayed;
}): ReactElement | '' {
  const [at, setAt] = useState<Point>();
  useEffect(() => {
    const [element, bound] = [stage.current!, new AbortController()];
    const follow = ({ clientX, clientY }: PointerEvent): void => {
      const { left, top } = element.getBoundingClientRect();
      setAt([(clientX - left) * devicePixelRatio, (clientY - top) * devicePixelRatio]);
    };
    element.addEventListener('pointermove', follow, { signal: bound.signal });
    element.addEventListener('pointerleave', () => setAt(undefined), { signal: bound.signal });
    return () => bound.abort();
  }, [stage]);
  // A rendering's colours are no values.
  const hasValues = !stack.derived || frame.kind === 'grey';
  const text = at && hasValues ? pointedValue(frame, additions.fused, transform.toImage(at)) : '';
  return text && <div className="pointed kept">{text}</div>;
}
