import type { Response } from '../../dimse/association';
import { printable } from '../../dimse/ending';

export const hex = (status: number): string => status.toString(16).toUpperCase().padStart(4, '0');

/** By status, or else by its first two digits or its first. */
const meanings: Record<string, string> = {
  '0106': 'a value was not valid',
  '0110': 'it had an internal fault',
  '0111': 'it already has the instance',
  '0112': 'it does not know the instance',
  '0118': 'it does not know the class',
  '0120': 'an attribute was missing',
  '0122': 'it does not support this service',
  '0124': 'this station is not authorised',
  '0211': 'it does not know the operation',
  '0213': 'it is out of resources',
  A701: 'it could not count the matches',
  A702: 'it could not send the objects',
  A7: 'it is out of resources',
  A801: 'it does not know the move destination',
  A9: 'it found the request invalid',
  C: 'it could not process the request',
  FE00: 'it cancelled the operation',
};

/** Completes a sentence that ends in a colon. */
export function describeStatus({ status, command }: Response): string {
  const code = hex(status);
  const meaning =
    meanings[code] ?? meanings[code.slice(0, 2)] ?? meanings[code[0]!] ?? 'it gave no known reason';
  return `${meaning} (status ${code}${command.ErrorComment ? `, "${printable(command.ErrorComment)}"` : ''}).`;
}

/** Whether a failure may be gone at the next attempt. */
export const isTransientStatus = (status: number): boolean => /^(A7|C|0110|0213|FE00)/.test(hex(status));

/** Whether a normalized operation was done, though not quite as asked (PS3.7 annex C). */
export const isWarning = (status: number): boolean => /^(0001|0107|0116|B)/.test(hex(status));
