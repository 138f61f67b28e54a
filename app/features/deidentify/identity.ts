import type { DataSet } from '../../dicom/data-set';
import { normalizeDate } from '../../dicom/format';
import { outlineOf } from '../../dicom/lost-letters';

/** Whose an object says it is. */
export interface Identity {
  id: string;
  name: string;
  issuer: string;
  /** The issuer's OID or the like. */
  universalIssuer: string;
  birthDate: string;
  sex: string;
  studyUid: string;
}

export const identityOf = (dataSet: DataSet): Identity => ({
  id: dataSet.string('PatientID'),
  name: dataSet.string('PatientName'),
  issuer: dataSet.string('IssuerOfPatientID'),
  universalIssuer: dataSet.item('IssuerOfPatientIDQualifiersSequence')?.string('UniversalEntityID') ?? '',
  birthDate: dataSet.string('PatientBirthDate'),
  sex: dataSet.string('PatientSex'),
  studyUid: dataSet.string('StudyInstanceUID'),
});

/** Without its case, carets and other scripts. */
export const plainName = (name: string): string =>
  name
    .split('=')[0]!
    .toUpperCase()
    .replace(/[\s^]+/g, ' ')
    .trim() || name;

/** An identity in a form that is only ever compared, so that it can be kept as digests. What is unknown is empty. */
export interface Traits {
  /** The ID, or without one the name. Only those in one group can be one patient. */
  group: string;
  hasId: boolean;
  study: string;
  issuer: string;
  universalIssuer: string;
  birthDate: string;
  sex: string;
  name: string;
  /** What is left of a name with letters outside ASCII however they are garbled or lost. */
  outline?: string;
  words: [whole: string, initial: string][];
  givenNames: string;
  hasLatinGivenName?: boolean;
}

const wordsOf = (text: string): string[] =>
  text
    .normalize('NFD')
    .replace(/[\p{M}'’]/gu, '')
    .toUpperCase()
    .match(/[\p{L}\p{N}]+/gu) ?? [];

export function traitsOf(identity: Identity, digest: (text: string) => string = (text) => text): Traits {
  const { id, name, studyUid } = identity;
  const group = id ? `id ${id}` : name ? `name ${plainName(name)}` : `study ${studyUid}`;
  const trait = (text: string): string => text && digest(JSON.stringify([group, text.toUpperCase()]));
  const spelling = name.split('=').find((script) => wordsOf(script).length > 0) ?? '';
  const outline = outlineOf(spelling || name);
  return {
    group: digest(group),
    hasId: id !== '',
    study: digest(`study ${studyUid}`),
    issuer: trait(identity.issuer),
    universalIssuer: trait(identity.universalIssuer),
    birthDate: trait(normalizeDate(identity.birthDate)),
    sex: trait(identity.sex),
    name: trait(plainName(name)),
    outline: outline.includes('?') ? trait(plainName(outline)) : '',
    words: wordsOf(spelling)
      .slice(0, 16)
      .map((word) => [trait(word), trait(String.fromCodePoint(word.codePointAt(0)!))]),
    hasLatinGivenName: /\^.*[a-z]/i.test(outline),
    givenNames: trait(wordsOf(spelling.split('^').slice(1).join(' ')).join(' ')),
  };
}

const conflict = (a: string, b: string): boolean => a !== '' && b !== '' && a !== b;

/** Whether each word of `part` is another word of `whole`, in full or by its initial. */
function isWithin(part: Traits['words'], whole: Traits['words']): boolean {
  const left = [...whole];
  return part.every(([word, initial]) => {
    const exact = left.findIndex(([other]) => other === word);
    const at = exact >= 0 ? exact : left.findIndex(([other, first]) => first === word || other === initial);
    return at >= 0 && left.splice(at, 1).length > 0;
  });
}

function namesAgree(a: Traits, b: Traits): boolean {
  if (a.name === b.name) return true;
  const bornTogether = a.birthDate !== '' && a.birthDate === b.birthDate;
  // Its character set may have been put right since. In other scripts only the study can show that.
  if (a.outline && a.outline === b.outline && (a.study === b.study || (bornTogether && a.hasLatinGivenName)))
    return true;
  if (a.words.length === 0 || b.words.length === 0) return bornTogether;
  // A family name may change. Other given names may be a twin's.
  const renamed = bornTogether && a.givenNames !== '' && a.givenNames === b.givenNames;
  return renamed || isWithin(a.words, b.words) || isWithin(b.words, a.words);
}

/** One study whose details were corrected, or differ between its objects, is still one patient's. */
export const isSameVisit = (a: Traits, b: Traits): boolean =>
  a.group === b.group && a.study === b.study && namesAgree(a, b);

/** IDs from different sites clash, and two patients must never become one, so a doubtful pair counts as two. */
export function isSamePatient(a: Traits, b: Traits): boolean {
  if (isSameVisit(a, b)) return true;
  if (a.group !== b.group) return false;
  if ((['issuer', 'universalIssuer', 'birthDate'] as const).some((key) => conflict(a[key], b[key])))
    return false;
  if (a.hasId) return namesAgree(a, b);
  return a.birthDate !== '' && a.birthDate === b.birthDate && !conflict(a.sex, b.sex);
}

export function countPatients(identities: Iterable<Identity>): number {
  const groups = Map.groupBy(
    [...identities].map((one) => traitsOf(one)),
    ({ group }) => group,
  );
  let count = 0;
  for (const group of groups.values()) {
    const patients: Traits[][] = [];
    for (const traits of group) {
      const known = patients.find(
        (seen) =>
          seen.some((one) => isSameVisit(one, traits)) || seen.every((one) => isSamePatient(one, traits)),
      );
      if (known) known.push(traits);
      else patients.push([traits]);
    }
    count += patients.length;
  }
  return count;
}
