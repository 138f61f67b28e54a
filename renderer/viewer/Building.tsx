import type { ReactElement } from 'react';
import type { StoredStack } from '#app/view/stack';
import { useLoadingProgress, volumes } from '../pixels/frames';

export function Building({ stack }: { stack: StoredStack }): ReactElement {
  useLoadingProgress();
  return (
    <p className="volume-building muted">
      Building the volume: {volumes.peek(stack)?.loaded ?? 0} of {stack.images.length} slices
    </p>
  );
}
