import './volume.css';
import type { ReactElement } from 'react';
import { useLoadingProgress, volumes } from '../viewer/frames';
import type { ViewerStack } from '../viewer/study';

export function Building({ stack }: { stack: ViewerStack }): ReactElement {
  useLoadingProgress();
  return (
    <p className="volume-building muted">
      Building the volume: {volumes.peek(stack)?.loaded ?? 0} of {stack.images.length} slices
    </p>
  );
}
