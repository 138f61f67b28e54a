import { z } from 'zod';
import type { DataSet } from '../../dicom/data-set';
import { findStorageClass } from '../../dicom/sop-classes';
import type { Attributes } from '../../dicom/write-data-set';
import type { Authorship } from '../common-modules';
import { KEY_OBJECT_SELECTION, readSelection, writeSelection } from '../key-objects/selection';
import { dcm, readCode } from '../sr/code';
import type { Evidence } from '../sr/references';

export interface RejectionNote {
  code: RejectionCode;
  description: string;
  uids: string[];
}

/** TID 2010 names each object by the value type of its kind. */
function valueTypeOf(sopClassUid: string): string {
  if (sopClassUid.startsWith('1.2.840.10008.5.1.4.1.1.9.')) return 'WAVEFORM';
  return findStorageClass(sopClassUid)?.kind === 'image' ? 'IMAGE' : 'COMPOSITE';
}

/** `source` is an object of the study that the rejected ones were in. */
export function writeRejectionNote(
  source: DataSet,
  { code, description }: Omit<RejectionNote, 'uids'>,
  objects: readonly Evidence[],
  authorship: Authorship,
): Attributes {
  const [note] = writeSelection(
    { title: dcm(code, rejectionTitles[code]), description, images: objects, supersedes: [] },
    [{ source, destination: { authorship, seriesNumber: 9998 } }],
  );
  const content = note!.ContentSequence as Attributes[];
  const first = content.length - objects.length;
  return {
    ...note,
    ContentSequence: content.map((item, i) =>
      i < first ? item : { ...item, ValueType: valueTypeOf(objects[i - first]!.sopClassUid) },
    ),
  };
}

/** Undefined for any other object. */
export function readRejectionNote(dataSet: DataSet): RejectionNote | undefined {
  if (dataSet.string('SOPClassUID') !== KEY_OBJECT_SELECTION) return undefined;
  const title = readCode(dataSet.item('ConceptNameCodeSequence'));
  const code = RejectionCode.safeParse(title?.scheme === 'DCM' && title.value).data;
  if (!code) return undefined;
  const { description, references } = readSelection(dataSet);
  return {
    code,
    description: description.slice(0, 1024),
    uids: [...new Set(references.map(({ uid }) => uid))],
  };
}

/** The document titles of CID 7010 that withdraw objects. */
export const rejectionTitles = {
  '113001': 'Rejected for Quality Reasons',
  '113037': 'Rejected for Patient Safety Reasons',
  '113038': 'Incorrect Modality Worklist Entry',
  '113039': 'Data Retention Policy Expired',
} as const;
export const RejectionCode = z.enum(['113001', '113037', '113038', '113039']);
export type RejectionCode = z.infer<typeof RejectionCode>;
