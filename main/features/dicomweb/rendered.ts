import { existsSync } from 'node:fs';
import { LIBRARY } from '#app/contract/studies';
import { PictureError } from '#app/imaging/frame';
import type { Rendition } from '../../codecs/pictures/rendition';
import { canTranscodeFrom } from '../../codecs/transcode/targets';
import { notAcceptable, takesMultipart, takesType, type MediaRange } from './accept';
import type { Transaction } from './context';
import { admitGaps, objectsOf, sendEach, type ServedObject } from './objects';
import { readRenderParameters } from './render-parameters';
import { HttpError, type Part } from './reply';
import { notFound } from './target';

const THUMBNAIL_BOX = { columns: 128, rows: 128 };
const PICTURE_TYPES = ['image/jpeg', 'image/png'] as const;

interface Image {
  object: ServedObject;
  frame: number;
}

export const pictureTypeFor = (range: MediaRange): Rendition['type'] | undefined =>
  PICTURE_TYPES.find((type) => takesType(range, type));

/** 0 for what has no still picture. */
export const stillFrames = (
  { core }: Transaction,
  { sopInstanceUid, transferSyntaxUid }: ServedObject,
): number =>
  canTranscodeFrom(transferSyntaxUid) ? (core.library.catalog.formOf(sopInstanceUid)?.frameCount ?? 0) : 0;

/** The frames that are asked for, or else all. Throws if that leaves none. */
export function imagesOf(
  transaction: Transaction,
  objects: readonly ServedObject[],
  frames?: number[],
): Image[] {
  const images = objects.flatMap((object) => {
    const length = stillFrames(transaction, object);
    if (length === 0) return [];
    if (frames?.some((frame) => frame > length)) throw notFound('frame');
    return (frames ?? Array.from({ length }, (_, i) => i + 1)).map((frame) => ({ object, frame }));
  });
  if (images.length === 0)
    throw new HttpError(406, 'Only still images are rendered. Retrieve the object itself.');
  return images;
}

/** What `viewbox render` draws, in the form that is asked for. */
export async function picturePart(
  transaction: Transaction,
  { object, frame }: Image,
  wanted: Rendition,
): Promise<Part> {
  const { pictures, sources } = transaction.core;
  transaction.recordOnce('viewed', 'Opened by DICOMweb', object.studyUid);
  const bytes = await pictures
    .rendition(object.path, frame, wanted, sources.seriesIn(LIBRARY))
    .catch((error: unknown) => {
      throw error instanceof PictureError && existsSync(object.path)
        ? new HttpError(406, error.message)
        : error;
    });
  return { type: wanted.type, location: `${object.url}/frames/${frame}/rendered`, body: [bytes] };
}

export function warnOfIgnored({ parameters, reply }: Transaction): void {
  if (parameters.get('annotation'))
    reply.warn(`The following annotation values are not supported: ${parameters.get('annotation')}`);
}

/** WADO-RS of pictures: one by itself, or a part for each frame. */
export async function serveRendered(transaction: Transaction, frames?: number[]): Promise<void> {
  const { reply, target, parameters, accepted } = transaction;
  const mayBeSingle = !!target.instanceUid && (frames?.length ?? 1) === 1;
  const range = accepted.find((one) => pictureTypeFor(one) && (mayBeSingle || takesMultipart(one)));
  if (!range) throw notAcceptable(`${mayBeSingle ? '' : 'multipart/related of '}image/jpeg or image/png`);
  const wanted = { ...readRenderParameters(parameters), type: pictureTypeFor(range)! };
  using objects = await objectsOf(transaction);
  const images = imagesOf(transaction, objects, frames);
  warnOfIgnored(transaction);
  if (mayBeSingle && !range.isMultipart) {
    if (images.length > 1) reply.warn(`This is the first of ${images.length} frames.`);
    return await reply.single(await picturePart(transaction, images[0]!, wanted));
  }
  admitGaps(transaction);
  const unshown = objects.length - new Set(images.map(({ object }) => object)).size;
  if (unshown > 0) {
    reply.status = 206;
    reply.warn(`Objects that are left out, since they are not still images: ${unshown}.`);
  }
  await sendEach(transaction, images, async (image) =>
    reply.part(await picturePart(transaction, image, wanted)),
  );
}

/** The middle image of the target's longest series. */
export async function serveThumbnail(transaction: Transaction, frames?: number[]): Promise<void> {
  const { reply, parameters, accepted } = transaction;
  const range = accepted.find((one) => !one.isMultipart && pictureTypeFor(one));
  if (!range) throw notAcceptable('image/jpeg or image/png');
  const asked = readRenderParameters(parameters);
  using objects = await objectsOf(transaction);
  const series = Map.groupBy(imagesOf(transaction, objects, frames), ({ object }) => object.seriesUid);
  const longest = [...series.values()].reduce((best, one) => (one.length > best.length ? one : best));
  const wanted = { ...asked, box: asked.box ?? THUMBNAIL_BOX, type: pictureTypeFor(range)! };
  const { type, body } = await picturePart(transaction, longest[(longest.length - 1) >> 1]!, wanted);
  await reply.single({ type, body });
}
