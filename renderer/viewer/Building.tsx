import type { ReactElement } from 'react';
import type { ViewerStack } from '#app/view/stack';
import { useLoadingProgress, volumes } from '../pixels/frames';

export function Building({ stack }: { stack: ViewerStack }): ReactElement {
  useLoadingProgress();
  return (
    <p className="volume-building muted">
      Building the volume: {volumes.peek(stack)?.loaded ?? 0} of {stack.images.length} slices
    </p>
  );
}
