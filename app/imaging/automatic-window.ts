import type { Frame, Range, Voi, VoiWindow } from './frame';
import type { InstanceRow } from './references';
import type { Stack, StackImage } from './stacks';
import type { SuvScale } from './suv';
import { modalityRange, windowOver } from './tones';

export const USUAL_TOP_SUV = 6;

/** A window that Viewbox supplies. It comes before the file's own. */
export interface AutomaticWindow extends VoiWindow {
  automatic: true;
  /** Where it follows from a stack, which may grow: its name, and how many images it had. */
  stack?: { name: string; size: number } | undefined;
}

export const isAutomatic = (voi: Voi | undefined): voi is AutomaticWindow => !!voi && 'automatic' in voi;

/** The same in SUV on every slice and date. */
export function suvWindow(suv: SuvScale | undefined): AutomaticWindow | undefined {
  return suv && 'factor' in suv
    ? { ...windowOver({ min: 0, max: USUAL_TOP_SUV / suv.factor }), automatic: true }
    : undefined;
}

/** Counts and activity start at zero, so their window does too. */
export const showsUptake = ({ modality, kind }: Pick<Frame, 'modality' | 'kind'>): boolean =>
  kind === 'grey' && (modality === 'PT' || modality === 'NM');

/** What some frames say of their window, as plain data. */
export interface Tones {
  /** Of the modality values that go through the window. */
  range: Range;
  /** The file's first window. Null where the frames differ in it. */
  stated: string | null;
  /** Null where they differ. */
  bitsStored: number | null;
}

export function tonesOf({
  kind,
  range,
  palette,
  modalityTransform,
  vois,
  bitsStored,
}: Frame): Tones | undefined {
  if (kind !== 'grey') return undefined;
  const max = Math.max(range.min, Math.min(range.max, (palette?.red.first ?? Infinity) - 1));
  const own = vois.find((voi) => !isAutomatic(voi));
  return {
    range: modalityRange(modalityTransform, { min: range.min, max }),
    stated: own?.kind === 'window' ? `${own.center} ${own.width}` : (own?.kind ?? ''),
    bitsStored,
  };
}

export function joinTones(all: readonly (Tones | undefined)[]): Tones | undefined {
  return all.reduce(
    (a, b) =>
      a && b
        ? {
            range: { min: Math.min(a.range.min, b.range.min), max: Math.max(a.range.max, b.range.max) },
            stated: a.stated === b.stated ? a.stated : null,
            bitsStored: a.bitsStored === b.bitsStored ? a.bitsStored : null,
          }
        : (a ?? b),
    undefined,
  );
}

/** Whether `withStackWindow` may change the frame. A PET's own window is often only the range of that slice. */
export const dependsOnStack = ({
  kind,
  vois,
  modality,
}: Pick<Frame, 'kind' | 'vois' | 'modality'>): boolean =>
  kind === 'grey' && (vois.length === 0 || (modality === 'PT' && !isAutomatic(vois[0])));

/** Radiographs, and pictures of different sizes, are in one stack only because they are in one series. */
export function sharesWindow({ images }: Stack, instanceOf: (image: StackImage) => InstanceRow): boolean {
  const placements = images.map((image) => instanceOf(image).frames[image.frame - 1]!);
  const first = placements[0]!;
  return placements.every(
    ({ projection, position, columns, rows }) =>
      !projection && (position !== undefined || (columns === first.columns && rows === first.rows)),
  );
}

/** The frame with the window that its whole stack shares, so that equal values look equal on every image. */
export function withStackWindow(
  frame: Frame,
  tones: Tones | undefined,
  stack?: AutomaticWindow['stack'],
): Frame {
  if (!tones || !dependsOnStack(frame) || (frame.vois.length > 0 && tones.stated !== null)) return frame;
  // Unrelated pictures of different bit depths cannot share a window.
  if (tones.bitsStored === null && !frame.position) return frame;
  const { min, max } = tones.range;
  const window: AutomaticWindow = suvWindow(frame.suv) ?? {
    ...windowOver({ min: showsUptake(frame) && max > 0 ? 0 : min, max }),
    automatic: true,
    stack,
  };
  return { ...frame, vois: [window, ...frame.vois] };
}

/** What is needed of a frame to find its stack. */
export type IdentityInStack = Pick<
  Frame,
  'studyUid' | 'seriesUid' | 'sopInstanceUid' | 'frameNumber' | 'frameCount' | 'columns' | 'rows'
>;

export function identityInStack(frame: IdentityInStack): IdentityInStack {
  const { studyUid, seriesUid, sopInstanceUid, frameNumber, frameCount, columns, rows } = frame;
  return { studyUid, seriesUid, sopInstanceUid, frameNumber, frameCount, columns, rows };
}

/** What a frame's stack says of its window. Null where its series is not known. */
export type StackShare = { tones: Tones | undefined; stack: AutomaticWindow['stack'] } | 'alone' | null;

export function withStackShare(frame: Frame, share: StackShare): Frame {
  if (share === 'alone') return withStackWindow(frame, showsUptake(frame) ? tonesOf(frame) : undefined);
  return share ? withStackWindow(frame, share.tones, share.stack) : frame;
}
