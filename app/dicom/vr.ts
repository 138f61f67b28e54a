const all =
  'AE AS AT CS DA DS DT FD FL IS LO LT OB OD OF OL OV OW PN SH SL SQ SS ST SV TM UC UI UL UN UR US UT UV';

// prettier-ignore
export type Vr =
  | 'AE' | 'AS' | 'AT' | 'CS' | 'DA' | 'DS' | 'DT' | 'FD' | 'FL' | 'IS' | 'LO' | 'LT' | 'OB' | 'OD' | 'OF' | 'OL' | 'OV'
  | 'OW' | 'PN' | 'SH' | 'SL' | 'SQ' | 'SS' | 'ST' | 'SV' | 'TM' | 'UC' | 'UI' | 'UL' | 'UN' | 'UR' | 'US' | 'UT' | 'UV';

const setOf = (names: string): ReadonlySet<Vr> => new Set(names.split(' ') as Vr[]);

const byCode = new Map([...setOf(all)].map((vr) => [(vr.charCodeAt(0) << 8) | vr.charCodeAt(1), vr]));

/** The VR that two bytes spell, read as a big-endian number. */
export function vrFromCode(code: number): Vr | undefined {
  return byCode.get(code);
}

/** Those with a 32-bit length in explicit encodings (PS3.5 7.1.2). */
export const longVrs = setOf('OB OD OF OL OV OW SQ SV UC UN UR UT UV');
/** Those that SpecificCharacterSet governs. */
export const characterSetVrs = setOf('LO LT PN SH ST UC UT');
export const textVrs = setOf('AE AS CS DA DS DT IS LO LT PN SH ST TM UC UI UR UT');
/** Those in which a backslash and leading spaces are part of the one value. */
export const freeTextVrs = setOf('LT ST UR UT');

/** The longest value in characters (PS3.5 6.2); for PN, the longest component group. */
// prettier-ignore
export const maxValueLength: Partial<Record<Vr, number>> = {
  AE: 16, AS: 4, CS: 16, DA: 8, DS: 16, DT: 26, IS: 12, LO: 64, LT: 10240, PN: 64, SH: 16, ST: 1024, TM: 14, UI: 64,
};

export interface BinaryFormat {
  size: number;
  get(view: DataView, offset: number, littleEndian: boolean): number;
  set(view: DataView, offset: number, value: number, littleEndian: boolean): void;
}

function plain(
  type: 'Uint8' | 'Uint16' | 'Int16' | 'Uint32' | 'Int32' | 'Float32' | 'Float64',
  size: number,
): BinaryFormat {
  return {
    size,
    get: (view, offset, little) => view[`get${type}`](offset, little),
    set: (view, offset, value, little) => view[`set${type}`](offset, value, little),
  };
}

function wide(type: 'BigInt64' | 'BigUint64'): BinaryFormat {
  return {
    size: 8,
    get: (view, offset, little) => Number(view[`get${type}`](offset, little)),
    set: (view, offset, value, little) => view[`set${type}`](offset, BigInt(value), little),
  };
}

export const binaryFormats: Partial<Record<Vr, BinaryFormat>> = {
  OB: plain('Uint8', 1),
  US: plain('Uint16', 2),
  OW: plain('Uint16', 2),
  SS: plain('Int16', 2),
  UL: plain('Uint32', 4),
  OL: plain('Uint32', 4),
  SL: plain('Int32', 4),
  FL: plain('Float32', 4),
  OF: plain('Float32', 4),
  FD: plain('Float64', 8),
  OD: plain('Float64', 8),
  SV: wide('BigInt64'),
  UV: wide('BigUint64'),
  OV: wide('BigUint64'),
  AT: {
    size: 4,
    get: (view, offset, little) =>
      view.getUint16(offset, little) * 0x10000 + view.getUint16(offset + 2, little),
    set: (view, offset, value, little) => {
      view.setUint16(offset, value >>> 16, little);
      view.setUint16(offset + 2, value & 0xffff, little);
    },
  },
};
