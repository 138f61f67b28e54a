import { useEffect, useMemo, useState } from 'react';
import { messageOf } from '#app/base/errors';
import type { Frame } from '#app/imaging/frame';
import type { StoredImage } from '#app/imaging/references';
import { canSubtract, isLinear, makeMask, readMask, subtract } from '#app/imaging/subtraction';
import { unturned } from '#app/imaging/turning';
import { baseOf } from '#app/view/derived-stacks';
import type { Point } from '#app/view/transform';
import { readStoredFrame } from '../pixels/stored-frames';
import { toast } from '../ui/components/toast';
import { readObject } from '../ui/objects';
import { cellOf, changeView, placeAt, type ViewportId } from './store';
import { AS_FILED, type View } from './view';

/** Starts subtracting the file's mask, or the image on show. */
export async function startSubtraction(id: ViewportId, mask: 'file' | 'shown'): Promise<void> {
  const place = placeAt(id);
  const image = place?.stack.images[place.index];
  if (!place || !image || image.derived) return;
  const dataSet = await readObject(image);
  if (placeAt(id)?.stack.id !== place.stack.id) return;
  const { frames, shift } = readMask(dataSet, image.frame);
  const { uid, frame } = mask === 'shown' ? image : baseOf(place.stack).images[0]!;
  const fromFile = mask === 'file' && uid === image.uid;
  const masks = fromFile ? frames.map((one) => ({ uid, frame: one })) : [{ uid, frame }];
  changeView(id, {
    ...(cellOf(id).view?.subtraction ? {} : { voi: AS_FILED.voi }),
    subtraction: { masks, shift: fromFile ? shift : [0, 0], linear: isLinear(dataSet) },
  });
}

export const stopSubtraction = (id: ViewportId): void =>
  changeView(id, { subtraction: undefined, voi: AS_FILED.voi });

/** Moves the mask from where `view` has it by so many image pixels, in a direction of the screen. */
export function shiftMask(id: ViewportId, view: View | undefined, by: Point): void {
  if (!view?.subtraction) return;
  const [[x, y], [dx, dy]] = [view.subtraction.shift, unturned(by, view)];
  const tidy = (value: number): number => Math.round(value * 100) / 100;
  changeView(id, { subtraction: { ...view.subtraction, shift: [tidy(x + dx), tidy(y + dy)] } });
}

/** The frame less its mask. Undefined until the mask is here, and where it does not suit the frame. */
export function useSubtracted(
  source: string,
  frame: Frame | undefined,
  subtraction: View['subtraction'],
): Frame | undefined {
  const { masks, shift, linear = false } = subtraction ?? {};
  const [loaded, setLoaded] = useState<{ masks: StoredImage[]; frames: Frame[] }>();
  useEffect(() => {
    if (!masks) return;
    let live = true;
    Promise.all(masks.map((mask) => readStoredFrame({ source, ...mask }))).then(
      (frames) => live && setLoaded({ masks, frames }),
      (error: unknown) => live && toast(`The mask cannot be read: ${messageOf(error)}`, { tone: 'error' }),
    );
    return () => void (live = false);
  }, [source, masks]);
  const frames = loaded?.masks === masks ? loaded?.frames : undefined;
  const suits = !!frame && !!frames?.every((mask) => canSubtract(frame, mask));
  const mask = useMemo(
    () => (suits && frames && shift ? makeMask(frames, shift, linear) : undefined),
    [suits, frames, shift, linear],
  );
  return useMemo(() => frame && mask && subtract(frame, mask), [frame, mask]);
}
