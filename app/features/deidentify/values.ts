import type { Element } from '../../dicom/data-set';
import { normalizeDate } from '../../dicom/format';
import { binaryFormats, type Vr } from '../../dicom/vr';
import type { Value } from '../../dicom/write-data-set';
import { plainName, type Identity } from './identity';

/** At least 16 bytes that follow from a text and a secret, and cannot be traced back without the secret. */
export type Hash = (text: string) => Uint8Array;

const numberOf = (bytes: Uint8Array): bigint => bytes.reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n);

/** PS3.5 B.2, as a UUID of version 8. The standard's own UIDs, such as an atlas's frame of reference, name no patient. */
export function remapUid(uid: string, hash: Hash): string {
  if (uid === '' || /^1\.2\.840\.10008\.[\d.]+$/.test(uid)) return uid;
  const bytes = Uint8Array.from(hash(`uid ${uid}`).subarray(0, 16));
  bytes[6] = (bytes[6]! & 0x0f) | 0x80;
  bytes[8] = (bytes[8]! & 0x3f) | 0x80;
  return `2.25.${numberOf(bytes)}`;
}

const codeOf = (bytes: Uint8Array): string =>
  numberOf(bytes.subarray(0, 8)).toString(36).toUpperCase().padStart(13, '0').slice(-12);

/** Text that says nothing, and is the same wherever the original was. It fits any VR of text. */
export const remapText = (text: string, hash: Hash): string => text && codeOf(hash(`text ${text}`));

export interface Pseudonym {
  id: string;
  shiftDays: number;
}

/** By ID and name, or with `distinct` by all that is known, for a patient whose ID and name are another's too. */
export function pseudonymOf(identity: Identity, hash: Hash, distinct = false): Pseudonym {
  const { id, name, issuer, universalIssuer, birthDate, studyUid } = identity;
  const facts = [id || (name ? '' : studyUid), plainName(name)];
  if (distinct) facts.push(issuer, universalIssuer, birthDate, studyUid);
  const bytes = hash(`patient ${JSON.stringify(facts)}`);
  return { id: codeOf(bytes), shiftDays: -365 - Number(numberOf(bytes.subarray(8, 12)) % 3285n) };
}

/** A DA or DT value. Undefined if it does not begin with a whole date. */
export function shiftDate(text: string, vr: Vr, days: number): string | undefined {
  const date = normalizeDate(vr === 'DT' ? text.slice(0, 8) : text);
  const rest = vr === 'DT' ? text.slice(8) : '';
  if (!date || !/^(\d\d){0,3}(\.\d{1,6})?([+-]\d{4})?$/.test(rest)) return undefined;
  const moved = new Date(0);
  moved.setUTCFullYear(Number(date.slice(0, 4)), Number(date.slice(4, 6)) - 1, Number(date.slice(6)) + days);
  return /^\d{4}-/.test(moved.toISOString())
    ? moved.toISOString().slice(0, 10).replaceAll('-', '') + rest
    : undefined;
}

const DUMMY_TEXT = 'REMOVED';

const dummies: Partial<Record<Vr, string>> = {
  AS: '000D',
  DA: '19000101',
  DS: '0',
  DT: '19000101000000',
  IS: '0',
  PN: 'Removed^Name',
  TM: '000000',
  UR: 'about:blank',
};

export const emptyOf = ({ vr }: Pick<Element, 'vr'>): Value => ({ vr, value: new Uint8Array(0) });

/** For anything but a sequence or a UID. */
export function dummyOf({ vr }: Pick<Element, 'vr'>): Value {
  const size = vr === 'UN' ? 2 : binaryFormats[vr]?.size;
  return { vr, value: size ? new Uint8Array(Math.max(2, size)) : (dummies[vr] ?? DUMMY_TEXT) };
}
