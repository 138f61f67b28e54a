import type { DataSet } from '../dicom/data-set';
import type { Keyword } from '../dicom/dictionary';
import {
  PictureError,
  type Lut,
  type ModalityTransform,
  type Palette,
  type Voi,
  type VoiFunction,
} from './frame';
import { readLittleEndian } from './pixel-data';

const MAX_VOIS = 64;

interface Descriptor {
  count: number;
  first: number;
  bits: number;
}

/** PS3.3 C.11.1.1.1: whatever the VR, only the second value has a sign, and only if the table's input has. */
function readDescriptor(dataSet: DataSet, key: Keyword, signedInput: boolean): Descriptor | undefined {
  const [count, first, bits] = dataSet.numbers(key);
  if (count === undefined || first === undefined || bits === undefined) return undefined;
  return {
    count: count & 0xffff || 0x10000,
    first: signedInput ? (first << 16) >> 16 : first & 0xffff,
    bits,
  };
}

function readWords(dataSet: DataSet, key: Keyword): Uint16Array<ArrayBuffer> | undefined {
  const element = dataSet.element(key);
  if (!element || element.length < 2) return undefined;
  const length = Math.min(element.length & ~1, 2 ** 20);
  const bytes = readLittleEndian(dataSet.source, element, 0, length, element.vr === 'OB' ? 1 : 2);
  return new Uint16Array(new Uint8Array(bytes).buffer);
}

function toLut({ count, first, bits }: Descriptor, words: Uint16Array<ArrayBuffer>): Lut {
  // Eight-bit entries come either two to a word or one.
  const packed = count > 1 && words.length === Math.ceil(count / 2) && bits <= 8;
  const entries = packed ? Uint16Array.from(new Uint8Array(words.buffer, 0, count)) : words.slice(0, count);
  let highest = 0;
  for (let i = 0; i < entries.length; i++) highest |= entries[i]!;
  const used = 32 - Math.clz32(highest);
  const stated = bits >= 8 && bits <= 16 ? bits : 8;
  return { first, entries, bits: used <= stated ? stated : stated === 8 && used > 12 ? 16 : used };
}

/** An item of a modality, VOI or presentation LUT sequence. */
export function readLut(item: DataSet, signedInput: boolean): Lut | undefined {
  const descriptor = readDescriptor(item, 'LUTDescriptor', signedInput);
  const words = readWords(item, 'LUTData');
  return descriptor && words && toLut(descriptor, words);
}

export function readModalityTransform(holder: DataSet, signed: boolean): ModalityTransform {
  // PS3.3 C.8.8.3: a dose grid has a scaling of its own, and a rescale beside it is a leftover.
  const doseScaling = holder.number('DoseGridScaling');
  if (doseScaling) return { kind: 'rescale', slope: doseScaling, intercept: 0 };
  const item = holder.item('ModalityLUTSequence');
  const lut = item && readLut(item, signed);
  if (lut) return { kind: 'table', lut };
  return {
    kind: 'rescale',
    slope: holder.number('RescaleSlope') || 1,
    intercept: holder.number('RescaleIntercept') ?? 0,
  };
}

/**
 * Tables, then windows. `signedInput` says whether modality values can be negative,
 * and `fractional` whether they lie less than 1 apart.
 */
export function readVois(holder: DataSet, signedInput: boolean, fractional = false): Voi[] {
  const tables = holder
    .items('VOILUTSequence')
    .slice(0, MAX_VOIS)
    .flatMap((item): Voi[] => {
      const lut = readLut(item, signedInput);
      return lut ? [{ kind: 'table', lut, explanation: item.string('LUTExplanation') }] : [];
    });
  const stated = holder.string('VOILUTFunction');
  const shape: VoiFunction = stated === 'SIGMOID' || stated === 'LINEAR_EXACT' ? stated : 'LINEAR';
  const widths = holder.numbers('WindowWidth');
  const explanations = holder.strings('WindowCenterWidthExplanation');
  const windows = holder
    .numbers('WindowCenter')
    .slice(0, MAX_VOIS)
    .flatMap((center, i): Voi[] => {
      const width = widths[i] ?? NaN;
      if (!Number.isFinite(center) || !Number.isFinite(width) || width <= 0) return [];
      // LINEAR at width 1 is a threshold, where a map of values from 0 to 1 means its whole range.
      const exact = fractional && shape === 'LINEAR' && width <= 1;
      return [
        {
          kind: 'window',
          center,
          width,
          function: exact ? 'LINEAR_EXACT' : shape,
          explanation: explanations[i] ?? '',
        },
      ];
    });
  return [...tables, ...windows];
}

/** PS3.3 C.7.9.2. `data` is in words, or in bytes for a table of eight-bit entries. */
export function expandSegments(data: Uint16Array | Uint8Array, count: number): Uint16Array<ArrayBuffer> {
  const entries = new Uint16Array(count);
  const damaged = (): PictureError => new PictureError('Its segmented colour palette is damaged.');
  const size = data.BYTES_PER_ELEMENT;
  let filled = 0;
  let budget = data.length + 2 * count;

  const expand = (from: number, segments: number, indirect: boolean): void => {
    for (let at = from; segments > 0 && at + 1 < data.length && filled < count; segments--) {
      const [opcode, length] = [data[at++]!, data[at++]!];
      if (budget-- < 0) throw damaged();
      if (opcode === 0) {
        if (at + length > data.length) throw damaged();
        entries.set(data.subarray(at, at + Math.min(length, count - filled)), filled);
        filled += length;
        at += length;
      } else if (opcode === 1 && filled > 0 && at < data.length) {
        const [start, end] = [entries[filled - 1]!, data[at++]!];
        for (let i = 1; i <= length; i++)
          entries[filled++] = Math.round(start + ((end - start) * i) / length);
      } else if (opcode === 2 && !indirect) {
        let byteOffset = 0;
        for (let i = 0; i < 4; i += size) byteOffset += (data[at++] ?? 0) * 256 ** i;
        expand(Math.floor(byteOffset / size), length, true);
      } else throw damaged();
    }
  };
  expand(0, Infinity, false);
  if (filled === 0) throw damaged();
  return filled < count ? entries.slice(0, filled) : entries;
}

export function readPalette(dataSet: DataSet, signed: boolean): Palette | undefined {
  const [red, green, blue] = (['Red', 'Green', 'Blue'] as const).map((colour): Lut | undefined => {
    const descriptor = readDescriptor(dataSet, `${colour}PaletteColorLookupTableDescriptor`, signed);
    if (!descriptor) return undefined;
    const words = readWords(dataSet, `${colour}PaletteColorLookupTableData`);
    if (words) return toLut(descriptor, words);
    const segments = readWords(dataSet, `Segmented${colour}PaletteColorLookupTableData`);
    if (!segments) return undefined;
    // A table opens with opcode 0, so a first word that is not 0 holds two eight-bit values.
    const entries = expandSegments(
      segments[0] === 0 ? segments : new Uint8Array(segments.buffer),
      descriptor.count,
    );
    return toLut({ ...descriptor, count: entries.length }, entries);
  });
  if (!red || !green || !blue) return undefined;
  // Some writers put eight-bit colours in the low bytes of a 16-bit palette.
  const narrow = [red, green, blue].every(({ entries }) => entries.every((entry) => entry < 256));
  const bits = narrow ? 8 : Math.max(red.bits, green.bits, blue.bits);
  return { red: { ...red, bits }, green: { ...green, bits }, blue: { ...blue, bits } };
}
