import type { LengthBasis } from './ruler';

export type QuantityName =
  | 'length'
  | 'second length'
  | 'long axis'
  | 'short axis'
  | 'velocity'
  | 'flow'
  | 'peak systolic'
  | 'end diastolic'
  | 'resistive index'
  | 'systolic to diastolic'
  | 'time'
  | 'change'
  | 'slope'
  | 'ratio'
  | 'angle'
  | 'area'
  | 'mean'
  | 'deviation'
  | 'minimum'
  | 'maximum'
  | 'peak'
  | 'volume'
  | 'diameter'
  | 'uptake'
  | 'pixels'
  | 'value'
  | 'red'
  | 'green'
  | 'blue';

export interface Quantity {
  name: QuantityName;
  value: number;
  /** `mm`, `px`, `mm²`, `px²`, `cm³`, `°`, a unit of pixel values such as `HU` or `SUVbw`, that of a trace, or empty. */
  unit: string;
  /** Which of its markup's lines it is the length of, from 0, where the name does not say. */
  line?: number;
}

export interface Measurement {
  quantities: Quantity[];
  /** Of any length or area. */
  calibration?: LengthBasis;
  /** What its `uptake` was read on: `PET` or `SPECT`. */
  emission?: string;
  /** Why something that would be expected is not there. */
  note?: string;
}
