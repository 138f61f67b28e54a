import type { Tones } from '../../imaging/automatic-window';
import type { Gap } from '../../imaging/gaps';

/**
 * What a disc's viewer reads. Under file:// a page cannot fetch, so each part is a script that hands its value
 * to this global function.
 */
export const RECEIVER = 'viewboxPart';
export const CATALOGUE_PATH = ['VIEWER', 'STUDIES.JS'];

const FILES_PER_FOLDER = 1000;
const digits = (value: number): string => String(value).padStart(7, '0');

export const partPath = (part: number, extension = 'JS'): string[] => [
  'VIEWER',
  `D${digits(Math.floor(part / FILES_PER_FOLDER))}`,
  `F${digits(part)}.${extension}`,
];

export const arrayTypes = {
  Uint8Array,
  Int8Array,
  Uint16Array,
  Int16Array,
  Uint32Array,
  Int32Array,
  Float32Array,
  Float64Array,
};

/** Little-endian values, deflated, in base64. */
export interface PackedArray {
  array: keyof typeof arrayTypes;
  deflated: string;
}

/** Stands for a table or an overlay, which many frames may share, and names the part that holds it. */
export interface SharedArray {
  sharedPart: number;
}

/** A `Frame` with its arrays packed or shared, or the reason why there is none. */
export type FramePart = { frame: object } | { fault: string };

export type Entry = { title: string } & (
  | { kind: 'stack'; parts: number[]; gaps: Gap[]; tones?: Tones | undefined }
  | { kind: 'page' | 'pdf'; path: string }
  | { kind: 'note'; text: string }
);

export interface StudyHeading {
  patient: string;
  identity: string;
  study: string;
}

export interface Catalogue {
  disc: string;
  studies: (StudyHeading & { entries: Entry[] })[];
}
