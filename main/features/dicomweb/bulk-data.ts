import type { DataSet, Element } from '#app/dicom/data-set';
import { declaredFrames, pixelElement } from '#app/imaging/layout';
import { openDicomFile } from '../../base/files/dicom-file';
import { openOutgoing } from '../../base/files/outgoing-copy';
import type { OpenFiles } from '../../codecs/pictures/open-files';
import { notAcceptable, takesMultipart, takesType, type MediaRange } from './accept';
import { elementsOf, hexOfTag, isBulk, isPixels } from './attributes';
import type { Transaction } from './context';
import { admitGaps, objectsOf, sendEach } from './objects';
import { framePart, hasFrames, OCTETS, valueParts } from './pixel-parts';
import { HttpError } from './reply';
import { DICOM } from './retrieve';
import { notFound } from './target';

interface Found {
  dataSet: DataSet;
  element: Element;
  /** As in its BulkDataURI. */
  path: string;
}

/** Earlier editions of PS3.18 have a study's bulk data at the study's own address. */
export function wantsBulkData({ accepted }: Transaction): boolean {
  const isBulkType = ({ isMultipart, type }: MediaRange): boolean =>
    isMultipart && (type === OCTETS || /^(image|video)\//.test(type));
  return accepted.some(isBulkType) && !accepted.some((range) => takesType(range, DICOM));
}

function* bulkValues(dataSet: DataSet, above = ''): Generator<Found> {
  for (const element of elementsOf(dataSet)) {
    if (!element.items && !isBulk(element)) continue;
    const path = above + hexOfTag(element.tag);
    if (!element.items) yield { dataSet, element, path };
    for (const [i, item] of element.items?.entries() ?? []) yield* bulkValues(item, `${path}/${i + 1}/`);
  }
}

/** A part that goes by itself is never labelled as a picture or a video, which a browser would open. */
function isSingle(accepted: readonly MediaRange[], mayBeSingle: boolean): boolean {
  const first = accepted.find((range) => takesMultipart(range) || (mayBeSingle && range.type === OCTETS));
  if (!first) throw notAcceptable(`multipart/related of ${OCTETS}`);
  return !takesMultipart(first);
}

/** WADO-RS of the values that metadata gives by address: all, the pixels, or the one at a path. */
export async function serveBulkData(
  transaction: Transaction,
  wanted: 'all' | 'pixels' | string[],
): Promise<void> {
  const { reply, target, accepted } = transaction;
  const wantedPath = Array.isArray(wanted) ? wanted.join('/').toUpperCase() : undefined;
  const single = isSingle(accepted, wantedPath !== undefined);
  const ranges = single
    ? [{ isMultipart: false, type: OCTETS, syntaxUid: undefined }]
    : accepted.filter(takesMultipart);
  const isWanted = ({ dataSet, element, path }: Found): boolean =>
    wanted === 'all' || (wanted === 'pixels' ? isPixels(element) && !dataSet.parent : path === wantedPath);
  using objects = await objectsOf(transaction);
  admitGaps(transaction);
  transaction.recordOnce('viewed', 'Opened by DICOMweb', target.studyUid!);
  const send = async ({ path, url }: (typeof objects)[number]): Promise<void> => {
    using file = await openOutgoing(path, openDicomFile, (opened) => opened);
    const values = [...bulkValues(file.dataSet)].filter(isWanted);
    if (wantedPath && values.length === 0) throw notFound('bulk data');
    for (const value of values) {
      const parts = valueParts(
        { ...value, syntaxUid: file.transferSyntaxUid },
        ranges,
        `${url}/bulkdata/${value.path}`,
      );
      for await (const part of parts) await (single ? reply.single(part) : reply.part(part));
    }
  };
  await (single ? send(objects[0]!) : sendEach(transaction, objects, send));
}

/** WADO-RS of frames. `files` keeps an object parsed for a viewer that asks for them one by one. */
export async function serveFrames(
  transaction: Transaction,
  frames: number[],
  files: OpenFiles,
): Promise<void> {
  const { reply, target, accepted } = transaction;
  const single = isSingle(accepted, frames.length === 1);
  const ranges = accepted.filter((range) => (single ? range.type === OCTETS : takesMultipart(range)));
  using objects = await objectsOf(transaction);
  const { path, url } = objects[0]!;
  await files.use(path, async ({ dataSet, transferSyntaxUid: syntaxUid }) => {
    const element = pixelElement(dataSet);
    if (!element || frames.some((frame) => frame > declaredFrames(dataSet))) throw notFound('frame');
    const value = { dataSet, element, syntaxUid };
    if (!hasFrames(value))
      throw new HttpError(406, 'Its frames cannot be told apart. Ask for its pixeldata.');
    transaction.recordOnce('viewed', 'Opened by DICOMweb', target.studyUid!);
    if (single) return reply.single({ ...(await framePart(value, frames[0]!, ranges, url)), type: OCTETS });
    return sendEach(transaction, frames, async (frame) =>
      reply.part(await framePart(value, frame, ranges, url)),
    );
  });
}
