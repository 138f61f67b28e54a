import type { Peer } from '#main/network/nodes/peer';
import type { FetchOptions } from '#main/network/nodes/transfer';
import { PeerError } from '../../dimse/peer-error';
import { addressIn, escapeValue, get } from './http';
import { mayBeDicom, unexpectedType } from './media-type';
import { readWhole, type WebAnswer } from './transport';
import { joinParts } from './wado-parts';

export interface WebObject {
  studyUid: string;
  seriesUid: string;
  instanceUid: string;
}

export interface Rendition {
  /** Counted from 1. */
  frame?: number | undefined;
  rows?: number | undefined;
  columns?: number | undefined;
}

type Parameters = Record<string, string | number | undefined>;

const EXTENDED = { contentType: 'multipart/mixed', useOrig: 'true', 'image.contentType': 'image/orig' };

/** PS3.18 9.1.2 */
function request(peer: Peer, object: WebObject, more: Parameters, signal: AbortSignal): Promise<WebAnswer> {
  const parameters = Object.entries<Parameters[string]>({
    requestType: 'WADO',
    studyUID: object.studyUid,
    seriesUID: object.seriesUid,
    objectUID: object.instanceUid,
    ...more,
  }).flatMap(([name, value]) => (value ? [`${name}=${escapeValue(value)}`] : []));
  const url = addressIn(peer.node.wadoUrl, [], parameters);
  return get(peer, { url, accept: `${more.contentType}, */*;q=0.1`, signal });
}

/** Retrieves one object as a DICOM file, whatever type the node is set to render in. */
export async function fetchByWadoUri(peer: Peer, object: WebObject, fetching: FetchOptions): Promise<void> {
  const { wadoExtension, wadoTransferSyntax } = peer.node;
  const { signal } = fetching;
  const parameters = wadoExtension
    ? { ...EXTENDED, multipart: 'dicomHeader,image' }
    : { contentType: 'application/dicom', transferSyntax: wadoTransferSyntax };
  await using answer = await request(peer, object, parameters, signal);
  if (answer.status === 204) throw new PeerError('It answered with no object.', false);
  if (answer.type.essence.startsWith('multipart/')) {
    const askFrame = ({ frame, rows, columns }: Rendition): Promise<WebAnswer> =>
      request(peer, object, { ...EXTENDED, multipart: 'image', frameNumber: frame, rows, columns }, signal);
    await fetching.receive(joinParts(answer, wadoExtension ? askFrame : undefined));
  } else if (mayBeDicom(answer.type)) await fetching.receive(answer.body);
  else throw unexpectedType(answer.type, 'a DICOM file');
}

/** The server's own rendering of an image, as JPEG or PNG, for a preview. */
export async function renderByWadoUri(
  peer: Peer,
  { frame, rows, columns, ...object }: WebObject & Rendition,
  signal: AbortSignal,
): Promise<{ type: string; bytes: Uint8Array }> {
  const contentType = peer.node.wadoContentType === 'image/png' ? 'image/png' : 'image/jpeg';
  await using answer = await request(
    peer,
    object,
    { contentType, frameNumber: frame, rows, columns },
    signal,
  );
  const type = answer.type.essence;
  if (type !== 'image/jpeg' && type !== 'image/png')
    throw unexpectedType(answer.type, 'a JPEG or PNG picture');
  const bytes = new Uint8Array(await readWhole(answer.body));
  // Orthanc labels its JPEG as PNG.
  return { type: bytes[0] === 0xff && bytes[1] === 0xd8 ? 'image/jpeg' : type, bytes };
}
