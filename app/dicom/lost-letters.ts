import { tagOf, type Tag } from './dictionary';

// A system that cannot write a letter writes a question mark, for the letter or for each of its bytes. Agfa IMPAX
// then keeps the whole text in a private element, in UTF-8.

const GROUP = 0x0033_0000;
const CREATOR = 'MITRA OBJECT UTF8 ATTRIBUTES 1.0';
const COPIES = new Map<Tag, number>([
  [tagOf('PatientName'), 0x02],
  [tagOf('StudyDescription'), 0x04],
  [tagOf('ReferringPhysicianName'), 0x06],
]);

interface Elements {
  elements: readonly { tag: Tag }[];
  string(tag: Tag): string;
}

export const hasLostLetters = (text: string): boolean => /[?\ufffd]/.test(text);

/** The text with each run of letters outside ASCII, lost or not, as one question mark. */
export const outlineOf = (text: string): string =>
  text.replace(/[?\P{ASCII}]+/gu, '?').replace(/[\^= ]+$/, '');

function agfaBlock(dataSet: Elements): Tag | undefined {
  const creator = dataSet.elements.find(
    ({ tag }) => tag >= GROUP + 0x10 && tag <= GROUP + 0xff && dataSet.string(tag) === CREATOR,
  );
  return creator && GROUP + (creator.tag & 0xff) * 0x100;
}

/** The tag at which Agfa would have its copy of an attribute. */
export function agfaCopyOf(dataSet: Elements, tag: Tag): Tag | undefined {
  const block = COPIES.has(tag) ? agfaBlock(dataSet) : undefined;
  return block && block + COPIES.get(tag)!;
}

/** Every such copy that is there, including those of attributes that Viewbox does not restore. */
export function agfaCopies(dataSet: Elements): Tag[] {
  const block = agfaBlock(dataSet);
  return dataSet.elements.map(({ tag }) => tag).filter((tag) => tag - (tag & 0xff) === block);
}
