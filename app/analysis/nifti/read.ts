import { isNIFTI, readHeader } from 'nifti-reader-js';
import { cross, dot, scaled, unit, type Vector } from '../../imaging/geometry';
import { MAX_SLICES } from '../../volume/layout';
import { Unsuited } from '../task';

/** By NIfTI's code: a voxel's bytes, and how it is read. */
const types = new Map<
  number,
  [number, `get${'Uint8' | 'Int8' | 'Int16' | 'Uint16' | 'Int32' | 'Uint32' | 'Float32' | 'Float64'}`]
>([
  [2, [1, 'getUint8']],
  [256, [1, 'getInt8']],
  [4, [2, 'getInt16']],
  [512, [2, 'getUint16']],
  [8, [4, 'getInt32']],
  [768, [4, 'getUint32']],
  [16, [4, 'getFloat32']],
  [64, [8, 'getFloat64']],
]);

/** By the low bits of xyzt_units. Most files name none, and mean millimetres. */
const MILLIMETRES = [1, 1000, 1, 0.001];
const MOST_SIDE = 8192;

export interface Nifti {
  columns: number;
  rows: number;
  slices: number;
  volumes: number;
  /** In the patient's millimetres: the first voxel, and the steps to the next column, row and slice. */
  axes: Record<'origin' | 'across' | 'down' | 'onwards', Vector>;
  /** The real values of a slice, counted through all volumes. */
  valuesOf(slice: number): Float64Array;
}

/** NIfTI-1 or NIfTI-2 in one file, already inflated. */
export function readNifti(buffer: ArrayBuffer): Nifti {
  if (!isNIFTI(buffer)) throw new Unsuited('It is not a NIfTI file with its image inside.');
  const header = readHeader(buffer);
  const { dims, affine, littleEndian, vox_offset: offset, scl_slope, scl_inter } = header;
  const [columns, rows, slices, volumes, ...more] = [1, 2, 3, 4, 5, 6, 7].map((i) =>
    i <= dims[0]! ? dims[i]! : 1,
  ) as [number, number, number, number];
  const [bytes, read] = types.get(header.datatypeCode) ?? [];
  if (!bytes || !read || more.some((size) => size > 1))
    throw new Unsuited('Its voxels are colours, vectors or of another kind that is not read.');
  if (
    Math.min(columns, rows, slices, volumes) < 1 ||
    Math.max(columns, rows) > MOST_SIDE ||
    slices * volumes > MAX_SLICES
  )
    throw new Unsuited(`It may have ${MOST_SIDE} voxels a side, and from 1 to ${MAX_SLICES} slices in all.`);
  if (!(offset >= 348 && offset + columns * rows * slices * volumes * bytes <= buffer.byteLength))
    throw new Unsuited('It ends before its last voxel.');
  if (header.qform_code < 1 && header.sform_code < 1)
    throw new Unsuited('It does not state its orientation, so left cannot be told from right.');

  const perUnit = MILLIMETRES[header.xyzt_units & 7] ?? NaN;
  // NIfTI counts towards the right and the front.
  const [across, down, onwards, origin] = [0, 1, 2, 3].map((column) =>
    scaled([-affine[0]![column]!, -affine[1]![column]!, affine[2]![column]!], perUnit),
  ) as [Vector, Vector, Vector, Vector];
  const isSquare =
    Math.abs(dot(unit(across), unit(down))) < 1e-3 &&
    Math.abs(dot(unit(cross(across, down)), unit(onwards))) > 0.1;
  if (!isSquare || !origin.every((value) => Math.abs(value) < 1e6))
    throw new Unsuited('Its rows and columns do not lie at right angles in a place that makes sense.');
  const [slope, intercept] = scl_slope && Number.isFinite(scl_slope) ? [scl_slope, scl_inter || 0] : [1, 0];
  const view = new DataView(buffer, offset);
  return {
    ...{ columns, rows, slices, volumes, axes: { origin, across, down, onwards } },
    valuesOf(slice) {
      const values = new Float64Array(columns * rows);
      for (let i = 0; i < values.length; i++)
        values[i] = view[read]((slice * values.length + i) * bytes, littleEndian) * slope + intercept;
      return values;
    },
  };
}
