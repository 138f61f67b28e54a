import table from '#assets/confidentiality.json' with { type: 'json' };
import type { ActionName, Profile } from '../../contract/deidentify/profiles';
import type { DataSet, Element } from '../../dicom/data-set';
import {
  groupOf,
  isPrivate,
  isPrivateCreator,
  lookUp,
  tagOf,
  type Keyword,
  type Tag,
} from '../../dicom/dictionary';
import { unlistedAction } from './unlisted';

export interface Listed {
  /** Such as `X/Z`, in the standard's letters. */
  basic: string;
  /** Those that keep it: `uids`, `device`, `patient`, `dates`. */
  options: string[];
}

/** PS3.15 Table E.1-1. */
export const listed: ReadonlyMap<Tag, Listed> = new Map(
  Object.entries<string>(table).map(([tag, text]) => {
    const [basic, ...options] = text.split(' ');
    return [parseInt(tag, 16), { basic: basic!, options }];
  }),
);

const tags = (...keywords: Keyword[]): Set<Tag> => new Set(keywords.map(tagOf));

/** The table leaves a choice for these, and at the top level nearly every IOD does without them. */
// prettier-ignore
const USUALLY_OPTIONAL = tags(
  'InstitutionName', 'InstitutionCodeSequence', 'StationName', 'DeviceSerialNumber', 'OperatorsName',
  'OperatorIdentificationSequence', 'ProtocolName', 'ReferencedStudySequence', 'RequestedProcedureDescription',
  'WaveformAnnotationSequence',
);
const NEVER_TYPE_1 = tags('ContrastBolusAgent', 'ContentCreatorName', 'PatientID');
/** The table removes these, though a presentation state is invalid without them. */
const OF_STATES = tags('PresentationCreationDate', 'PresentationCreationTime');
const OF_ANIMALS = tags('ResponsiblePerson', 'ResponsibleOrganization');
const ANIMAL_SIGNS: Keyword[] = [
  'PatientSpeciesDescription',
  'PatientSpeciesCodeSequence',
  'PatientBreedDescription',
  'PatientBreedCodeSequence',
  'BreedRegistrationSequence',
];
const TIME_ZONE = tagOf('TimezoneOffsetFromUTC');
const REASON = tagOf('ReasonForRequestedProcedureCodeSequence');
const [SERIAL_NUMBER, OPERATORS] = [tagOf('DeviceSerialNumber'), tagOf('OperatorsName')];

/** The classes, after `1.2.840.10008.5.1.4.1.1.`, that lack the Enhanced General Equipment module with its serial number. */
const PLAIN_EQUIPMENT =
  /^1\.2\.840\.10008\.5\.1\.4\.1\.1\.(1|1\.[123](\.1)?|2|3(\.1)?|4|5|6(\.1)?|7(\.\d)?|9\.[1-3]\.\d|9\.4\.1|11\.[1-4]|12\.[1-3]|20|66|66\.[12]|77\.1\.[1-4](\.1)?|88\.(11|22|33|34|40|50|59|65)|104\.[12]|128|481\.[1-7])$/;

function basicAction(dataSet: DataSet, { tag, items }: Element, basic: string): ActionName {
  if (basic === 'U') return 'remap';
  // The references stay, and their UIDs are remapped.
  if (basic === 'X/Z/U*') return 'keep';
  const top = !dataSet.parent;
  if (top && OF_ANIMALS.has(tag) && ANIMAL_SIGNS.some((key) => dataSet.element(key))) return 'empty';
  if (tag === REASON && dataSet.parent?.has('HangingProtocolName')) return 'empty';
  if (basic === 'X') return top && OF_STATES.has(tag) ? 'dummy' : 'remove';
  if (top && tag === OPERATORS && dataSet.string('Modality').startsWith('RT')) return 'empty';
  const serialNeeded = tag === SERIAL_NUMBER && !PLAIN_EQUIPMENT.test(dataSet.string('SOPClassUID'));
  if (top && USUALLY_OPTIONAL.has(tag) && !serialNeeded) return 'remove';
  // Where the choice is open, the strictest type that the attribute may have decides.
  return !basic.endsWith('D') || NEVER_TYPE_1.has(tag) || items?.length === 0 ? 'empty' : 'dummy';
}

function isSafe(dataSet: DataSet, tag: Tag, { safePrivates }: Profile): boolean {
  const [group, creates] = [groupOf(tag), isPrivateCreator(tag)];
  const creator = dataSet.string(creates ? tag : group * 0x10000 + ((tag >> 8) & 0xff));
  return safePrivates.some(
    (one) =>
      one.creator === creator &&
      parseInt(one.group, 16) === group &&
      (creates || parseInt(one.element, 16) === (tag & 0xff)),
  );
}

const isCurveOrOverlay = (tag: Tag): boolean => [0x5000, 0x6000].includes(groupOf(tag) & 0xff01);

/** Other text that has strayed into such an attribute does not count, since it may say anything. */
function isTimeOfDay(dataSet: DataSet, { tag, vr }: Element): boolean {
  const form = vr === 'TM' ? /^(\d\d(:?\d\d){0,2}(\.\d*)?)?$/ : tag === TIME_ZONE && /^([+-]?\d\d:?\d\d)?$/;
  return !!form && dataSet.strings(tag).every((text) => form.test(text.trim()));
}

/** What the profile does with an element, leaving aside its overrides. With `dates` false, as if it had no date option. */
export function stockAction(dataSet: DataSet, element: Element, profile: Profile, dates = true): ActionName {
  const { tag, vr } = element;
  if (isPrivate(tag))
    return profile.privates === 'keep' || (profile.privates === 'safe' && isSafe(dataSet, tag, profile))
      ? 'keep'
      : 'remove';
  // An overlay without its data is invalid, and group 2 belongs in the file's header alone.
  if (isCurveOrOverlay(tag) || groupOf(tag) <= 2) return 'remove';
  const entry = listed.get(tag);
  const shifts = dates && profile.dates === 'shift';
  const isDate = vr === 'DA' || vr === 'DT';
  if (!entry) {
    const standardVr = lookUp(tag)?.vr;
    // An attribute that is newer than the dictionary may hold anything.
    if (!standardVr) return (tag & 0xffff) === 0 ? 'keep' : 'remove';
    if (!['DA', 'DT', 'TM'].includes(standardVr))
      return unlistedAction(dataSet, element, standardVr, profile);
    if (profile.dates === 'keep' || (shifts && isTimeOfDay(dataSet, element))) return 'keep';
    return shifts && isDate ? 'shift' : 'dummy';
  }
  const has = (option: string): boolean => entry.options.includes(option);
  if (has('dates') && shifts && isDate) return 'shift';
  const kept =
    (has('dates') && ((dates && profile.dates === 'keep') || (shifts && isTimeOfDay(dataSet, element)))) ||
    (has('uids') && profile.keepUids) ||
    (has('device') && profile.keepDeviceIdentity) ||
    (has('patient') && profile.keepPatientCharacteristics);
  return kept ? 'keep' : basicAction(dataSet, element, entry.basic);
}

/** Whether the basic profile itself is against keeping an attribute. Viewbox removes more than that. */
export function profileForbids(tag: Tag): boolean {
  const vr = lookUp(tag)?.vr;
  return !vr || listed.has(tag) || isCurveOrOverlay(tag) || ['PN', 'DA', 'DT'].includes(vr);
}
