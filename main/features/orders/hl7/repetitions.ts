import type { Segment } from './message';

type Repetition = string[];

/** HL7 table 0203: numbers that a person has for other purposes, and those of visits and accounts. */
const NO_RECORD_NUMBER = /^(SS|SSN|DL|PPN|TAX|MA|MC|MCD|MCR|MB|SN|HC|JHN|AN|VN|EI|EN|BA)$/;

/** HL7 table 0363, and other usual names of those who number a whole population. */
const NATIONAL_NAMES =
  /^((US)?SS[AN]|USHCFA|USCDC|AUSDVA|AUSHIC|CAN(AB|BC|MB|NB|NF|NS|NT|NU|ON|PE|QC|SK|YT)|NLVWS|NLMINBIZA|NHS|ASIP-SANTE-INS-\w+)$/;

/** Each with all that is below it. */
const NATIONAL_OIDS = [
  '2.16.840.1.113883.4.1', // US social security
  '2.16.840.1.113883.4.2', // US taxpayer
  '2.16.840.1.113883.4.3', // US driving licences, by state
  '2.16.840.1.113883.4.330', // Passports, by country
  '2.16.840.1.113883.4.572', // Medicare
  '2.16.840.1.113883.4.927', // Medicare beneficiary
  '2.16.840.1.113883.2.1.4.1', // NHS
  '2.16.840.1.113883.2.4.6.3', // Dutch BSN
  '2.16.840.1.113883.2.9.4.3.2', // Italian codice fiscale
  '2.16.756.5.32', // Swiss AHV
  '1.2.36.1.2001.1003.0', // Australian IHI
  '1.2.250.1.213.1.4.8', // French INS
  '1.2.250.1.213.1.4.9', // French temporary INS
  '1.2.276.0.76.4.8', // German health insurance
];

const isNational = (authority: string): boolean =>
  NATIONAL_NAMES.test(authority.toUpperCase()) ||
  NATIONAL_OIDS.some((oid) => `${authority.replace(/^urn:oid:/i, '')}.`.startsWith(`${oid}.`));

/** Stands for the type of a number that only its authority shows to be no record number. */
const NATIONAL = 'national';
const RECORD_TYPES = [['MR', 'MRN'], ['PI', 'PT'], ['']];

/** `issuer` is the feed's own, whose numbers are record numbers even if it is a nation's. */
export function idTypeOf(segment: Segment, id: Repetition | undefined, issuer: string): string {
  const type = segment.subcomponents(id?.[4])[0]!.toUpperCase();
  const authority = segment.subcomponents(id?.[3]).filter(Boolean);
  const isVague = ['', 'PI', 'PT'].includes(type);
  return isVague && !authority.includes(issuer) && authority.some(isNational) ? NATIONAL : type;
}

export const isRecordNumber = (type: string): boolean => type !== NATIONAL && !NO_RECORD_NUMBER.test(type);

/** Of a patient's identifiers, the medical record number, or the nearest to one. `issuer` is the feed's own. */
export function recordNumber(segment: Segment, ids: readonly Repetition[], issuer: string): Repetition[] {
  const rank = (id: Repetition): number => {
    const type = idTypeOf(segment, id, issuer);
    if (!isRecordNumber(type)) return type === NATIONAL ? 4 : 5;
    const authority = segment.subcomponents(id[3]);
    const isOurs = issuer !== '' && authority.includes(issuer);
    const kind = RECORD_TYPES.findIndex((types) => types.includes(type));
    if (kind < 0 && !isOurs && authority.some(isNational)) return 4;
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
