import { PeerError, type Peer } from '#main/nodes/peer';
import type { Fetching } from '#main/nodes/transfer';
import { HttpError } from './failures';
import { addressIn, get } from './http';
import { mayBeDicom, unexpectedType } from './media-type';
import { readMultipart } from './multipart';

const DICOM_PARTS = 'multipart/related; type="application/dicom"';

export interface WebTarget {
  studyUid: string;
  seriesUid?: string | undefined;
  instanceUid?: string | undefined;
}

/** Retrieves a study, a series or an object as it is stored, and hands over each file while it streams. */
export async function fetchByWadoRs(peer: Peer, target: WebTarget, fetching: Fetching): Promise<void> {
  const { studyUid, seriesUid = '', instanceUid } = target;
  const { signal } = fetching;
  const path = ['studies', studyUid];
  if (seriesUid || instanceUid) path.push('series', seriesUid);
  if (instanceUid) path.push('instances', instanceUid);
  const url = addressIn(peer.node.url, path);
  await using answer = await get(peer, { url, accept: `${DICOM_PARTS}; transfer-syntax=*`, signal }).catch(
    (error: unknown) => {
      // Older servers do not know the wildcard, and then choose the syntax themselves.
      if (!(error instanceof HttpError) || ![400, 406].includes(error.status)) throw error;
      return get(peer, { url, accept: DICOM_PARTS, signal });
    },
  );

  const { status, type, body } = answer;
  const multipart = type.essence.startsWith('multipart/');
  if (status !== 204 && !multipart && !mayBeDicom(type)) throw unexpectedType(type, 'DICOM files');
  let count = 0;
  for await (const part of status === 204
    ? []
    : multipart
      ? readMultipart(body, type.boundary)
      : [{ body }]) {
    signal.throwIfAborted();
    await fetching.receive(part.body);
    count++;
  }
  if (count === 0) throw new PeerError('It answered with no objects.', false);
  if (status === 206)
    throw new PeerError('It sent only some of the objects (HTTP 206 Partial Content).', true);
}
