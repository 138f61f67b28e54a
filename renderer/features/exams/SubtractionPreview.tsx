import { useEffect, useRef, type ReactElement } from 'react';
import { LIBRARY } from '#app/contract/studies';
import { renderFrame } from '#app/imaging/pipeline';
import type { FrameRef } from '#app/imaging/references';
import { canSubtract, isLinear, makeMask, subtract, type Shift } from '#app/imaging/subtraction';
import { fillRgba } from '../../pixels/rgba';
import { useRequest } from '../../platform/transport';
import { useObject } from '../../ui/objects';

interface Props {
  live: string;
  mask: string;
  /** Undefined while it is not valid, which leaves the last picture on show. */
  shift: Shift | undefined;
}

const firstFrame = (uid: string): FrameRef => ({ source: LIBRARY, uid, frame: 1 });

/** What would be saved, so that no trial of a shift has to enter the patient's study. */
export function SubtractionPreview({ live, mask, shift }: Props): ReactElement {
  const canvas = useRef<HTMLCanvasElement>(null);
  const { data: frame, error } = useRequest('frames.get', firstFrame(live));
  const { data: maskFrame, error: maskError } = useRequest('frames.get', firstFrame(mask));
  const { dataSet } = useObject(firstFrame(live));
  const linear = dataSet && isLinear(dataSet);
  const suits = frame && maskFrame && canSubtract(frame, maskFrame);
  const [right, down] = shift ?? [];
  useEffect(() => {
    if (!suits || linear === undefined || right === undefined || down === undefined) return;
    const { columns: width, rows: height } = frame;
    const rgba = new ImageData(width, height);
    fillRgba(renderFrame(subtract(frame, makeMask([maskFrame], [right, down], linear))), rgba);
    Object.assign(canvas.current!, { width, height }).getContext('2d')!.putImageData(rgba, 0, 0);
  }, [suits, frame, maskFrame, linear, right, down]);
  const problem = error || maskError || (suits === false && 'The mask and the image differ in size.');
  return (
    <div className="subtraction-preview">
      {problem ? (
        <p className="problem">{problem}</p>
      ) : (
        <canvas ref={canvas} role="img" aria-label="Result" />
      )}
    </div>
  );
}
