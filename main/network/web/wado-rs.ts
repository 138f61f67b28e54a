import type { Peer } from '#main/network/nodes/peer';
import type { FetchOptions } from '#main/network/nodes/transfer';
import { PeerError } from '../../dimse/peer-error';
import { hasStatus } from './failures';
import { addressIn, get } from './http';
import { mayBeDicom, unexpectedType } from './media-type';
import { readMultipart } from './multipart';
import { quirksOf } from './server-quirks';
import type { WebAnswer } from './transport';

const DICOM_PARTS = 'multipart/related; type="application/dicom"';
const STORED_PARTS = `${DICOM_PARTS}; transfer-syntax=*`;
const STORED_FILE = 'application/dicom; transfer-syntax=*';

export interface WebTarget {
  studyUid: string;
  seriesUid?: string | undefined;
  instanceUid?: string | undefined;
}

function addressOf({ node }: Peer, { studyUid, seriesUid = '', instanceUid }: WebTarget): URL {
  const path = ['studies', studyUid];
  if (seriesUid || instanceUid) path.push('series', seriesUid);
  if (instanceUid) path.push('instances', instanceUid);
  return addressIn(node.url, path);
}

async function open(peer: Peer, target: WebTarget, signal: AbortSignal): Promise<WebAnswer> {
  const quirks = quirksOf(peer.node);
  const asStored = !target.instanceUid ? [STORED_PARTS] : [STORED_PARTS, STORED_FILE];
  if (quirks.singlePart) asStored.reverse();
  const url = addressOf(peer, target);
  for (const accept of asStored) {
    try {
      const answer = await get(peer, { url, accept, signal });
      if (target.instanceUid) quirks.singlePart = accept === STORED_FILE;
      return answer;
    } catch (error) {
      if (!hasStatus(error, 400, 406, 415)) throw error;
    }
  }
  // Older servers do not know the wildcard, and then choose the syntax themselves.
  return get(peer, { url, accept: DICOM_PARTS, signal });
}

/** Whether a failure to retrieve a study or series may mean that the server gives only single objects, as AWS does. */
export const mayGiveOnlyObjects = (error: unknown): boolean =>
  hasStatus(error, 400, 403, 404, 405, 406, 413, 415, 501);

/** Whether the server refuses a whole series. None of it is read. */
export async function refusesSeries(peer: Peer, series: WebTarget, signal: AbortSignal): Promise<boolean> {
  try {
    await using _ = await open(peer, { ...series, instanceUid: undefined }, signal);
    return false;
  } catch (error) {
    return mayGiveOnlyObjects(error);
  }
}

/** Retrieves a study, a series or an object as it is stored, and hands over each file while it streams. */
export async function fetchByWadoRs(peer: Peer, target: WebTarget, fetching: FetchOptions): Promise<void> {
  const { signal } = fetching;
  await using answer = await open(peer, target, signal);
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
