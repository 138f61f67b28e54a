import type { Segment } from './message';

type Repetition = string[];

/** HL7 table 0203: numbers that a person has for other purposes, and those of visits and accounts. */
const NO_RECORD_NUMBER = /^(SS|SSN|DL|PPN|TAX|MA|MC|MCD|MCR|MB|SN|HC|JHN|AN|VN|EI|EN|BA)$/;

export const idTypeOf = (segment: Segment, id: Repetition | undefined): string =>
  segment.subcomponents(id?.[4])[0]!.toUpperCase();

export const isRecordNumber = (type: string): boolean => !NO_RECORD_NUMBER.test(type);

/** Of a patient's identifiers, the medical record number, or the nearest to one. `issuer` is the feed's own. */
export function recordNumber(segment: Segment, ids: readonly Repetition[], issuer: string): Repetition[] {
  const rank = (id: Repetition): number => {
    const type = idTypeOf(segment, id);
    if (!isRecordNumber(type)) return 5;
    const isOurs = issuer !== '' && segment.subcomponents(id[3]).includes(issuer);
    const kind = [['MR', 'MRN'], ['PI', 'PT'], ['']].findIndex((types) => types.includes(type));
    return (kind < 0 ? 3 : kind) - (isOurs ? 4 : 0);
  };
  return ids
    .filter((id) => id[0])
    .toSorted((a, b) => rank(a) - rank(b))
    .slice(0, 1);
}

/** HL7 table 4000, in the order of DICOM's groups. */
const REPRESENTATIONS = ['A', 'I', 'P'];

function groupByScript(name: Repetition): number {
  const text = name.slice(0, 3).join('');
  if (/\p{Script=Han}/u.test(text)) return 1;
  return /[\p{Script=Katakana}\p{Script=Hiragana}\p{Script=Hangul}]/u.test(text) ? 2 : 0;
}

/** A person's legal name, or else the first, in its alphabetic, ideographic and phonetic forms. Any may be empty. */
export function nameForms(names: readonly Repetition[]): Repetition[] {
  const typeOf = (name: Repetition): string => name[6]?.trim().toUpperCase() ?? '';
  const given = names.filter((name) => name.slice(0, 5).some(Boolean));
  const main = given.find((name) => typeOf(name) === 'L') ?? given[0];
  if (!main) return [];
  const own = given.filter((name) => [typeOf(main), ''].includes(typeOf(name)));
  const groupOf = (name: Repetition): number => {
    const stated = REPRESENTATIONS.indexOf(name[7]?.trim().toUpperCase() ?? '');
    return stated >= 0 ? stated : own.length > 1 ? groupByScript(name) : 0;
  };
  return REPRESENTATIONS.map((_, group) => [main, ...own].find((name) => groupOf(name) === group) ?? []);
}
