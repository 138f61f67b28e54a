import type { DataSet } from '../../dicom/data-set';
import type { EditableKeyword, EditedValues } from '../../dicom/editable';
import type { Attributes } from '../../dicom/write-data-set';
import { commonModules, type Authorship } from '../common-modules';
import { contentTime } from '../sr/write';

export const ATTRIBUTE_CHANGE = '1.2.124.113532.3500.7';
const MAX_ITEMS = 2000;

// prettier-ignore
/** The attributes that an attribute-change object can carry. */
const carriedKeywords: readonly EditableKeyword[] = [
  'PatientName', 'PatientID', 'IssuerOfPatientID', 'PatientBirthDate', 'PatientSex', 'PatientAge', 'AccessionNumber',
  'StudyDescription', 'StudyPriorityID', 'ReasonForStudy', 'StudyComments', 'ReferringPhysicianName',
  'RequestingPhysician', 'NameOfPhysiciansReadingStudy',
];

export interface ChangeStep {
  before: EditedValues;
  after: EditedValues;
}

const asCopied = (values: EditedValues): Attributes =>
  Object.fromEntries(Object.entries(values).map(([keyword, value]) => [keyword, { value, copied: true }]));

/** `source` is an object of the study after the change. Undefined if no carried attribute changed. */
export function writeAttributeChange(
  source: DataSet,
  { before, after }: ChangeStep,
  authorship: Authorship,
): Attributes | undefined {
  const carried = (values: EditedValues): EditedValues =>
    Object.fromEntries(carriedKeywords.map((keyword) => [keyword, values[keyword] ?? '']));
  const sides = [carried(before), carried({ ...before, ...after })];
  if (carriedKeywords.every((keyword) => sides[0]![keyword] === sides[1]![keyword])) return undefined;
  const object = {
    sopClassUid: ATTRIBUTE_CHANGE,
    modality: 'CC',
    seriesNumber: 9999,
    seriesDescription: 'Attribute change',
  };
  return {
    ...commonModules(source, object, authorship),
    ModifiedAttributesSequence: sides.map((side) => ({ ...asCopied(side), ...contentTime(authorship) })),
  };
}

/** Its changes, oldest first. An attribute that an item leaves out is unchanged. */
export function readAttributeChange(dataSet: DataSet): ChangeStep[] {
  const items = dataSet.items('ModifiedAttributesSequence');
  if (items.length > MAX_ITEMS) throw new Error(`It holds more than ${MAX_ITEMS / 2} changes.`);
  const valuesOf = (item: DataSet): EditedValues =>
    Object.fromEntries(
      carriedKeywords.flatMap((keyword) => (item.element(keyword) ? [[keyword, item.string(keyword)]] : [])),
    );
  return Array.from({ length: Math.floor(items.length / 2) }, (_, i) => ({
    before: valuesOf(items[2 * i]!),
    after: valuesOf(items[2 * i + 1]!),
  })).reverse();
}

/** The last value of each attribute that the steps change. */
export function netChange(steps: readonly ChangeStep[]): EditedValues {
  const net: EditedValues = {};
  for (const { before, after } of steps) {
    for (const keyword of carriedKeywords) {
      const value = after[keyword];
      if (value !== undefined && (keyword in net || value !== (before[keyword] ?? ''))) net[keyword] = value;
    }
  }
  return net;
}
