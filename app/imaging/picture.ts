export type DisplayValues = Uint8Array<ArrayBuffer> | Uint16Array<ArrayBuffer>;

/** Display values row by row, from 0 (black) to `white`. */
export interface Picture<Values extends DisplayValues = Uint8Array<ArrayBuffer>> {
  columns: number;
  rows: number;
  /** Grey, or interleaved RGB. */
  channels: 1 | 3;
  white: number;
  data: Values;
}
