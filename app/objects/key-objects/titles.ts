import { dcm, local, type Code } from '../sr/code';
import { cleanLine } from '../sr/write';

export const OF_INTEREST = dcm('113000', 'Of Interest');
export const REJECTED = dcm('113001', 'Rejected for Quality Reasons');
export const BEST_IN_SET = dcm('113013', 'Best In Set');

/** Those of CID 7010 that a reader chooses. The rest are for machines, and are read but not offered. */
export const titles: readonly Code[] = [
  OF_INTEREST,
  dcm('113002', 'For Referring Provider'),
  dcm('113003', 'For Surgery'),
  dcm('113004', 'For Teaching'),
  dcm('113005', 'For Conference'),
  dcm('113006', 'For Therapy'),
  dcm('113007', 'For Patient'),
  dcm('113008', 'For Peer Review'),
  dcm('113009', 'For Research'),
  dcm('113018', 'For Printing'),
  dcm('113020', 'For Report Attachment'),
  dcm('113021', 'For Litigation'),
  dcm('128203', 'For Tumor Board'),
  BEST_IN_SET,
  dcm('113010', 'Quality Issue'),
  REJECTED,
];

/** CID 7012 */
export const bestInSetModifiers: readonly Code[] = [
  dcm('113014', 'Study'),
  dcm('113015', 'Series'),
  dcm('113016', 'Performed Procedure Step'),
  dcm('113017', 'Stage-View'),
];

/** The code is an FNV-1a hash of the words, so that every station gives one title the same code. */
export function localTitle(words: string): Code {
  const meaning = cleanLine(words);
  if (!meaning) throw new Error('A title of your own needs some words.');
  let hash = 0xcbf29ce484222325n;
  for (const byte of new TextEncoder().encode(meaning))
    hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  return local(hash.toString(36).toUpperCase(), meaning);
}
