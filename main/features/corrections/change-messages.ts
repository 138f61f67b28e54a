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
import type { ChangeMessage } from '../../library/correction-records';
import { needStudy, openRepresentative } from './studies';

export interface Recipients {
  nodeIds: string[];
  authorship: Authorship;
}

const changeMessageOf = (object: Attributes, title: string, nodeIds: string[]): ChangeMessage => ({
  uid: object.SOPInstanceUID as string,
  nodeIds,
  title,
  file: Buffer.from(encodeFile(object)).toString('base64'),
});

/** `corrected` is one of the study's objects as it will be. */
export async function attributeChangeMessage(
  { store }: LibraryContext,
  corrected: StoredFile,
  step: ChangeStep,
  { nodeIds, authorship }: Recipients,
): Promise<ChangeMessage[]> {
  if (nodeIds.length === 0) return [];
  using file = await openDicomFile(store.absolute(corrected.path));
  const object = writeAttributeChange(file.dataSet, step, authorship);
  return object
    ? [changeMessageOf(object, `Attribute change: ${titleOf(describe(file).study)}`, nodeIds)]
    : [];
}

/** For objects of one study that are still in it. */
export async function rejectionMessage(
  context: LibraryContext,
  objects: readonly InstanceRecord[],
  note: { code: RejectionCode; description: string },
  { nodeIds, authorship }: Recipients,
): Promise<ChangeMessage> {
  const { catalog } = context;
  const { studyUid } = objects[0]!;
  using representative = await openRepresentative(context, studyUid);
  const evidence = objects.map(({ uid, seriesUid }) => ({
    studyUid,
    seriesUid,
    uid,
    sopClassUid: catalog.classOf(uid)!,
  }));
  const object = writeRejectionNote(representative.dataSet, note, evidence, authorship);
  return changeMessageOf(object, `Rejection note: ${titleOf(needStudy(catalog, studyUid))}`, nodeIds);
}
