import type { OrderValues } from '#app/contract/orders/orders';
import type { Keyword } from '#app/dicom/dictionary';
import { allWorklistKeys, STEP, worklistKeys } from '#app/dicom/worklist-keys';
import type { Attributes } from '#app/dicom/write-data-set';
import { codeSequence } from '#app/objects/sr/code';

export { STEP };

/** What a worklist item holds within ScheduledProcedureStepSequence, and at its top level. */
export const stepKeys: readonly Keyword[] = worklistKeys.step;
export const topKeys: readonly Keyword[] = allWorklistKeys.filter((key) => !stepKeys.includes(key));

const code: Keyword[] = ['CodeValue', 'CodingSchemeDesignator', 'CodeMeaning'];
const reference: Keyword[] = ['ReferencedSOPClassUID', 'ReferencedSOPInstanceUID'];

/** What the items of each sequence hold. */
export const members: { [K in Keyword]?: readonly Keyword[] } = {
  [STEP]: stepKeys,
  ScheduledProtocolCodeSequence: code,
  RequestedProcedureCodeSequence: code,
  ReferencedStudySequence: reference,
  ReferencedPatientSequence: reference,
};

/** The keyword itself, or for a sequence each `A.B` within it. */
export const leavesOf = (keyword: Keyword): string[] =>
  members[keyword]?.flatMap(leavesOf).map((key) => `${keyword}.${key}`) ?? [keyword];

/** The name of a key among an order's values, which hold the step's attributes beside the others. */
export const flatKey = (key: string): string =>
  key.startsWith(`${STEP}.`) ? key.slice(STEP.length + 1) : key;

/** The items of one of an order's code sequences. */
export function codeItems(values: OrderValues, sequence: string): Attributes[] {
  const [value = '', scheme = '', meaning = ''] = code.map((key: string) => values[`${sequence}.${key}`]);
  return value ? codeSequence({ value, scheme, meaning }) : [];
}
