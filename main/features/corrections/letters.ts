import type { Attributes } from '#app/dicom/write-data-set';
import { encodeFile } from '#app/dicom/write-file';
import { writeAttributeChange, type ChangeStep } from '#app/objects/changes/attribute-change';
import { writeRejectionNote, type RejectionCode } from '#app/objects/changes/rejection-note';
import type { Authorship } from '#app/objects/common-modules';
import { openDicomFile } from '../../base/files/dicom-file';
import { titleOf } from '../../jobs/selection';
import type { InstanceRecord, StoredFile } from '../../library/catalog';
import type { LibraryContext } from '../../library/context';
import { describe } from '../../library/description';
import type { Letter } from '../../library/ledger';
import { needStudy, openWitness } from './studies';

export interface Announcing {
  nodeIds: string[];
  authorship: Authorship;
}

const letterOf = (object: Attributes, title: string, nodeIds: string[]): Letter => ({
  uid: object.SOPInstanceUID as string,
  nodeIds,
  title,
  file: Buffer.from(encodeFile(object)).toString('base64'),
});

/** `corrected` is one of the study's objects as it will be. */
export async function changeLetter(
  { store }: LibraryContext,
  corrected: StoredFile,
  step: ChangeStep,
  { nodeIds, authorship }: Announcing,
): Promise<Letter[]> {
  if (nodeIds.length === 0) return [];
  using file = await openDicomFile(store.absolute(corrected.path));
  const object = writeAttributeChange(file.dataSet, step, authorship);
  return object ? [letterOf(object, `Attribute change: ${titleOf(describe(file).study)}`, nodeIds)] : [];
}

/** For objects of one study that are still in it. */
export async function rejectionLetter(
  context: LibraryContext,
  objects: readonly InstanceRecord[],
  note: { code: RejectionCode; description: string },
  { nodeIds, authorship }: Announcing,
): Promise<Letter> {
  const { catalog } = context;
  const { studyUid } = objects[0]!;
  using witness = await openWitness(context, studyUid);
  const evidence = objects.map(({ uid, seriesUid }) => ({
    studyUid,
    seriesUid,
    uid,
    sopClassUid: catalog.classOf(uid)!,
  }));
  const object = writeRejectionNote(witness.dataSet, note, evidence, authorship);
  return letterOf(object, `Rejection note: ${titleOf(needStudy(catalog, studyUid))}`, nodeIds);
}
