import { concatBytes } from '../byte-source';

export const EXPLICIT = { explicitVr: true, littleEndian: true };
export const IMPLICIT = { explicitVr: false, littleEndian: true };
export const BIG = { explicitVr: true, littleEndian: false };

export const hex = (text) => Uint8Array.from(Buffer.from(text.replace(/\s/g, ''), 'hex'));
export const ascii = (text) => new TextEncoder().encode(text);
export const join = (...parts) => concatBytes(parts);
