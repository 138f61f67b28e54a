import pMap from 'p-map';
import { messageOf } from '../base/errors';
import { showsUptake, suvWindow, withStackWindow } from '../imaging/automatic-window';
import type { Frame, Range, StoredValues, Voi } from '../imaging/frame';
import { added, dot, scaled, type Vector } from '../imaging/geometry';
import { blockMeans } from '../imaging/part';
import { rangeOf, shared } from '../imaging/stored-values';
import { applyModality, modalityRange } from '../imaging/tones';
import { realValue, unitOf } from '../imaging/values';
import { suvFactorOf } from '../imaging/values';
import { dualsOf, VolumeError, type Layout } from './layout';

/** A slice keeps its own pixels, shared with the 2D viewer, and its own place and rescale. */
export interface Slice {
  pixels: StoredValues;
  /** Of its first pixel: the products with `Volume.toColumn`, `toRow` and the normal. */
  left: number;
  top: number;
  height: number;
  slope: number;
  intercept: number;
  /** Stored values from the one to the other are padding. Without any, the first is the greater. */
  padded: boolean;
  paddingMin: number;
  paddingMax: number;
}

export interface Volume {
  /** Of the voxels as held, so coarser than the stack's where they are reduced. */
  layout: Layout;
  toColumn: Vector;
  toRow: Vector;
  slices: Slice[];
  /** Half a step beyond the first and the last slice, along the normal. */
  floor: number;
  ceiling: number;
  /** Of modality values, without padding. */
  range: Range;
  /** Every voxel is a whole number, as HU are. */
  integral: boolean;
  /** Says whose and what the values are. Its SUV factor holds for every slice. */
  like: Omit<Frame, 'pixels'>;
  notices: string[];
  /** It has fewer voxels than its images, so as to fit in memory. */
  reduced?: boolean;
  /** What it was made from, if something is cut away. Only that one's values are the patient's. */
  uncut?: Volume;
}

export interface Loading {
  /** By index in the stack. `whole` says that the volume will keep the very pixels. */
  fetch(index: number, whole: boolean): Promise<Frame>;
  /** The bytes that the voxels may take. */
  budget: number;
  signal?: { throwIfAborted(): void };
  onProgress?(loaded: number): void;
}

/** Slices are read fastest in long runs, so many are asked for at once. */
const AT_ONCE = { slices: 160, bytes: 80 * 2 ** 20 };

function reducedLayout(layout: Layout, by: number): Layout {
  const shift = scaled(added(layout.across, layout.down), (by - 1) / 2);
  return {
    ...layout,
    columns: Math.floor(layout.columns / by),
    rows: Math.floor(layout.rows / by),
    across: scaled(layout.across, by),
    down: scaled(layout.down, by),
    positions: layout.positions.map((position) => added(position, shift)),
  };
}

function withRealValues(frame: Frame): Frame {
  const pixels = Float32Array.from(frame.pixels, (_, i) => realValue(frame, i) ?? NaN);
  return {
    ...frame,
    pixels,
    padding: undefined,
    range: rangeOf(pixels),
    modalityTransform: { kind: 'rescale', slope: 1, intercept: 0 },
    unit: unitOf(frame),
    valueMap: undefined,
    // They were windows on other values.
    vois: [],
  };
}

/** A table cannot be interpolated through, so it is applied first. */
function rescalable(frame: Frame): Frame {
  if (frame.valueMap) return withRealValues(frame);
  const { modalityTransform: transform, pixels, padding } = frame;
  if (transform.kind === 'rescale') return frame;
  const values = Float32Array.from(pixels, (stored) =>
    padding && stored >= padding.min && stored <= padding.max ? NaN : applyModality(transform, stored),
  );
  return {
    ...frame,
    pixels: values,
    padding: undefined,
    range: modalityRange(transform, frame.range),
    modalityTransform: { kind: 'rescale', slope: 1, intercept: 0 },
  };
}

/** PET windows differ by slice, and so say nothing of the whole. */
function voisOf(middle: Frame, range: Range, factor: number | undefined): Voi[] {
  if (factor) return [suvWindow({ factor })!];
  if (middle.modality !== 'PT' && middle.vois.length > 0) return middle.vois;
  return withStackWindow(
    { ...middle, vois: [], suv: undefined },
    { range, stated: null, bitsStored: middle.bitsStored },
  ).vois;
}

function assemble(layout: Layout, frames: Frame[], notices: string[]): Volume {
  const middle = frames[frames.length >> 1]!;
  const withoutSuv = frames.find((frame) => !suvFactorOf(frame));
  const factor = withoutSuv ? undefined : suvFactorOf(middle);
  const [toColumn, toRow] = dualsOf(layout);
  const range = { min: Infinity, max: -Infinity };
  const slices = frames.map((frame, i): Slice => {
    const { pixels, padding, modalityTransform: own } = frame;
    // Slices that are not decay-corrected to one moment are brought to the middle one's.
    const weight = factor ? suvFactorOf(frame)! / factor : 1;
    const [slope, intercept] = own.kind === 'rescale' ? [own.slope * weight, own.intercept * weight] : [1, 0];
    const { min, max } = modalityRange({ kind: 'rescale', slope, intercept }, frame.range);
    [range.min, range.max] = [Math.min(range.min, min), Math.max(range.max, max)];
    const position = layout.positions[i]!;
    return {
      pixels,
      left: dot(position, toColumn),
      top: dot(position, toRow),
      height: dot(position, layout.normal),
      slope,
      intercept,
      padded: padding !== undefined,
      paddingMin: padding?.min ?? Infinity,
      paddingMax: padding?.max ?? -Infinity,
    };
  });
  const beyond = (end: Slice, inner: Slice): number =>
    end.height +
    (Math.sign(end.height - inner.height) * Math.min(Math.abs(end.height - inner.height), 2 * layout.gap)) /
      2;
  const { pixels: _pixels, ...like } = middle;
  return {
    layout,
    toColumn,
    toRow,
    slices,
    floor: beyond(slices[0]!, slices[1]!),
    ceiling: beyond(slices.at(-1)!, slices.at(-2)!),
    range,
    integral:
      !showsUptake(middle) &&
      slices.every(
        ({ pixels, slope, intercept }) =>
          !(pixels instanceof Float32Array || pixels instanceof Float64Array) &&
          Number.isInteger(slope) &&
          Number.isInteger(intercept),
      ),
    like: {
      ...like,
      suv: withoutSuv ? withoutSuv.suv : middle.suv,
      vois: voisOf(middle, range, factor),
      lossy: frames.some(({ lossy }) => lossy),
    },
    notices: [...new Set([...frames.flatMap((frame) => frame.notices ?? []), ...notices])],
  };
}

/** Fetches every slice. A volume never stands on some of them: one that fails is named. */
export async function loadVolume(
  layout: Layout,
  { fetch, budget, signal, onProgress }: Loading,
): Promise<Volume> {
  const { columns, rows, order } = layout;
  const checked = async (index: number, whole: boolean): Promise<Frame> => {
    const frame = await fetch(index, whole).catch((error: unknown) => {
      throw new VolumeError(`Image ${index + 1} of the series cannot be read. ${messageOf(error)}`, {
        cause: error,
      });
    });
    const broken = (rule: string, detail: string): VolumeError =>
      new VolumeError(`The series breaks the ${rule} rule for volumes: image ${index + 1} ${detail}.`);
    if (frame.kind !== 'grey') throw broken('values', 'is in colour');
    if (frame.columns !== columns || frame.rows !== rows) throw broken('grouping', 'has another matrix');
    return rescalable(frame);
  };

  const sample = await checked(order[order.length >> 1]!, true);
  const needed = Math.ceil(Math.sqrt((sample.pixels.byteLength * order.length) / budget));
  const by = Math.max(1, Math.min(needed, Math.floor(Math.min(columns, rows) / 2)));
  let loaded = 0;
  const load = async (index: number): Promise<Frame> => {
    signal?.throwIfAborted();
    const frame = await checked(index, by === 1);
    if (frame.unit !== sample.unit)
      throw new VolumeError(
        `The series breaks the values rule for volumes: image ${index + 1} has another unit than the rest.`,
      );
    onProgress?.(++loaded);
    return {
      ...frame,
      pixels: shared(by === 1 ? frame.pixels : blockMeans({ ...frame, palette: undefined }, by)),
    };
  };
  const concurrency = Math.min(AT_ONCE.slices, Math.ceil(AT_ONCE.bytes / sample.pixels.byteLength));
  const frames = await pMap(order, load, { concurrency });
  if (by === 1) return assemble(layout, frames, layout.warnings);
  const small = reducedLayout(layout, by);
  const notice = `Reduced to ${small.columns}×${small.rows} a slice to fit in memory`;
  return { ...assemble(small, frames, [...layout.warnings, notice]), reduced: true };
}
