import { findTransferSyntax } from '#app/dicom/transfer-syntaxes';
import type { IncomingRequest } from '#main/dimse/association';
import { preferredSyntax, UNCOMPRESSED } from '#main/dimse/negotiation';
import { findClashesForCaller } from '#main/network/query/clashes';
import type { ServedLibrary, ServiceContext } from '../service-context';
import { storeOn } from '../storage/send';
import { bringOnline, notingDeliveries, objectsFor, SubOperations } from './sub-operations';

/**
 * The syntax for a context on which a C-GET will get its objects. It is agreed before they are known, so a
 * compression that we could not write gives way to an uncompressed syntax unless the whole class is stored in it.
 */
export function syntaxToReturn(
  { catalog }: ServedLibrary,
  sopClassUid: string,
  preferred: string,
  proposed: readonly string[],
): string {
  const plain = preferredSyntax(proposed, UNCOMPRESSED);
  const { codec = 'native' } = findTransferSyntax(preferred) ?? {};
  const isVideo = ['mpeg-2', 'h264', 'hevc'].includes(codec);
  if (!plain || codec === 'native' || isVideo) return preferred;
  return catalog.holdsClassOnlyIn(sopClassUid, preferred) ? preferred : plain;
}

export async function serveGet(
  request: IncomingRequest,
  keys: Record<string, string>,
  serving: ServiceContext,
): Promise<void> {
  const { node, peer, notify, settings, ownTitle } = serving;
  using _ = await bringOnline(serving, keys, request);
  const { association, cancelled } = request;
  using objects = await objectsFor(serving, keys, 'C-GET');
  const operations = new SubOperations(request, objects, notingDeliveries(serving, node));
  const caller = node && { node, settings, ownTitle, secret: '', notify };
  await findClashesForCaller(serving.library, caller, objects, cancelled, (studyUid, message) =>
    operations.failStudy(studyUid, message),
  );
  for (const object of operations.remaining) {
    // Half an object cannot be taken back without losing the association, so a C-CANCEL waits for its end.
    if (cancelled.aborted) break;
    operations.settle(object, await storeOn(association, object, { node }));
    await operations.reportProgress();
  }
  if (operations.trouble) notify(`Retrieval by ${peer} failed`, operations.trouble);
  await operations.finish();
}
