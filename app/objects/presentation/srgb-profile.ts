import { concatBytes } from '../../dicom/byte-source';
import { toLinear } from '../../imaging/srgb';
import { D50, PRIMARIES } from './colours';

const CURVE_ENTRIES = 256;
const HEADER_BYTES = 128;

const ascii = (text: string): Uint8Array => Uint8Array.from(text, (character) => character.charCodeAt(0));
const shorts = (values: number[]): Uint8Array =>
  Uint8Array.from(values.flatMap((value) => [value >> 8, value]));
const longs = (...values: number[]): Uint8Array =>
  shorts(values.flatMap((value) => [value >>> 16, value & 0xffff]));
const fixed = (values: readonly number[]): Uint8Array =>
  longs(...values.map((value) => Math.round(value * 0x10000)));

function element(type: string, ...parts: Uint8Array[]): Uint8Array {
  const bytes = concatBytes([ascii(type), longs(0), ...parts]);
  return concatBytes([bytes, new Uint8Array(-bytes.length & 3)]);
}

/** sRGB as an ICC version 2 matrix profile, of the input class that PS3.3 C.11.15.1.1 asks for. */
export function srgbProfile(): Uint8Array {
  const curve = element(
    'curv',
    longs(CURVE_ENTRIES),
    shorts(
      Array.from({ length: CURVE_ENTRIES }, (_, i) => Math.round(toLinear(i / (CURVE_ENTRIES - 1)) * 0xffff)),
    ),
  );
  const elements = Object.entries({
    // The zeros are the name's empty Unicode and Macintosh forms.
    desc: element('desc', longs(5), ascii('sRGB\0'), new Uint8Array(78)),
    cprt: element('text', ascii('No copyright\0')),
    wtpt: element('XYZ ', fixed(D50)),
    rXYZ: element('XYZ ', fixed(PRIMARIES[0])),
    gXYZ: element('XYZ ', fixed(PRIMARIES[1])),
    bXYZ: element('XYZ ', fixed(PRIMARIES[2])),
    rTRC: curve,
    gTRC: curve,
    bTRC: curve,
  });
  let end = HEADER_BYTES + 4 + 12 * elements.length;
  const table = elements.flatMap(([name, { length }]) => [
    ascii(name),
    longs((end += length) - length, length),
  ]);
  const header = new Uint8Array(HEADER_BYTES);
  header.set(
    concatBytes([
      longs(end, 0, 0x0210_0000),
      ascii('scnrRGB XYZ '),
      shorts([2000, 1, 1, 0, 0, 0]),
      ascii('acsp'),
    ]),
  );
  header.set(fixed(D50), 68);
  return concatBytes([header, longs(elements.length), ...table, ...elements.map(([, bytes]) => bytes)]);
}
