import { useEffect, useRef, useState, type ReactElement } from 'react';
import { messageOf } from '#app/base/errors';
import { LIBRARY } from '#app/contract/studies';
import { renderFrame } from '#app/imaging/pipeline';
import type { FrameRef } from '#app/imaging/references';
import { canSubtract, isLinear, makeMask, subtract, type Shift } from '#app/imaging/subtraction';
import type { Loaded } from '../../pixels/frame-cache';
import { fillRgba } from '../../pixels/rgba';
import { readStoredFrame } from '../../pixels/stored-frames';
import { useObject } from '../../ui/objects';

interface Props {
  live: string;
  mask: string;
  /** Undefined while it is not valid, which leaves the last picture on show. */
  shift: Shift | undefined;
}

const firstFrame = (uid: string): FrameRef => ({ source: LIBRARY, uid, frame: 1 });

function useFirstFrame(uid: string): Partial<Loaded> {
  const [last, setLast] = useState<Loaded & { uid: string }>();
  useEffect(() => {
    let live = true;
    readStoredFrame(firstFrame(uid)).then(
      (frame) => live && setLast({ uid, frame }),
      (error: unknown) => live && setLast({ uid, failure: messageOf(error) }),
    );
    return () => void (live = false);
  }, [uid]);
  return last?.uid === uid ? last : {};
}

/** What would be saved, so that no trial of a shift has to enter the patient's study. */
export function SubtractionPreview({ live, mask, shift }: Props): ReactElement {
  const canvas = useRef<HTMLCanvasElement>(null);
  const { frame, failure: error } = useFirstFrame(live);
  const { frame: maskFrame, failure: maskError } = useFirstFrame(mask);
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
