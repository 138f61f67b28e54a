import { tagOf } from '#app/dicom/dictionary';
import { openDicomFile } from '../../base/files/dicom-file';
import { openOutgoing } from '../../base/files/outgoing-copy';
import { explain } from '../../base/files/system-errors';
import { attributesOf, attributesOfRow, inOrder } from './attributes';
import { written, type Notation } from './notation';

const AVAILABLE_SYNTAX = tagOf('AvailableTransferSyntaxUID');

async function metadataOf(path: string, url: string, notation: Notation): Promise<string> {
  using file = await openOutgoing(path, openDicomFile, (opened) => opened);
  const own = attributesOf(file.dataSet, `${url}/bulkdata`).filter(({ tag }) => tag !== AVAILABLE_SYNTAX);
  const syntax = attributesOfRow({ AvailableTransferSyntaxUID: file.transferSyntaxUid });
  return written(inOrder([...own, ...syntax]), notation);
}

/** The text of each object's attributes. */
export async function describeObjects(task: {
  objects: { path: string; url: string }[];
  notation: Notation;
}): Promise<string[]> {
  const texts: string[] = [];
  try {
    for (const { path, url } of task.objects) texts.push(await metadataOf(path, url, task.notation));
  } catch (error) {
    throw new Error(`An object’s file cannot be read. ${explain(error)}`, { cause: error });
  }
  return texts;
}
