import { appliesTo } from '#app/objects/presentation/appearance';
import { explain } from '../../base/files/system-errors';
import { notAcceptable, parseAccept, takesType } from './accept';
import type { Transaction } from './context';
import { objectsOf } from './objects';
import { readUriParameters, whole } from './render-parameters';
import { imagesOf, picturePart, pictureTypeFor, stillFrames, warnOfIgnored } from './rendered';
import { HttpError } from './reply';
import { DICOM, serveObjects } from './retrieve';
import { notFound, oneUid } from './target';

/** The file of the presentation state that the request names, if it names one. */
async function statePathFor(
  { core, parameters }: Transaction,
  image: { sopInstanceUid: string; frameNumber: number },
): Promise<string | undefined> {
  if (!parameters.has('presentationUID')) return undefined;
  const stored = core.library.catalog.instance(oneUid(parameters.get('presentationUID')));
  if (!stored) throw notFound('presentation state');
  const path = core.library.store.absolute(stored.path);
  const state = await core.pictures.state(path).catch((error: unknown) => {
    throw new HttpError(400, `The presentation state cannot be applied. ${explain(error)}`);
  });
  if (!appliesTo(state, image))
    throw new HttpError(400, 'The presentation state does not reference this image.');
  return path;
}

/** The URI service of PS3.18 chapter 9. */
export async function serveUri(request: Transaction): Promise<void> {
  const { parameters, reply } = request;
  if (parameters.get('requestType') !== 'WADO')
    throw new HttpError(400, 'This is the root of DICOMweb. Add /studies, or requestType=WADO for WADO-URI.');
  // Passing over it would hand out a name that the caller believes to be gone.
  if ((parameters.get('anonymize') ?? 'no') !== 'no') throw new HttpError(400, 'anonymize is not supported.');
  const [studyUid, seriesUid, instanceUid] = ['studyUID', 'seriesUID', 'objectUID'].map((name) =>
    oneUid(parameters.get(name)),
  );
  const transaction = { ...request, target: { studyUid, seriesUid, instanceUid } };
  const asked = parameters.get('contentType');
  const ranges = (asked ? parseAccept(asked) : request.accepted).filter(({ isMultipart }) => !isMultipart);
  const frame = whole(parameters.get('frameNumber'), 'frameNumber', 2 ** 31);

  using objects = await objectsOf(transaction);
  const count = stillFrames(transaction, objects[0]!);
  const range = ranges.find((one) => takesType(one, DICOM) || (count > 0 && pictureTypeFor(one)));
  if (!range) throw notAcceptable(count > 0 ? `${DICOM}, image/jpeg or image/png` : DICOM);
  // Where the choice is ours, only a single frame is rendered.
  const type = (count === 1 || (count > 1 && frame) || !takesType(range, DICOM)) && pictureTypeFor(range);
  if (!type) {
    const syntaxUid = parameters.get('transferSyntax') ?? range.syntaxUid;
    return await serveObjects(
      { ...transaction, accepted: [{ isMultipart: false, type: DICOM, syntaxUid }] },
      'WADO-URI',
    );
  }
  const wanted = { ...readUriParameters(parameters), type };
  const [image] = imagesOf(transaction, objects, [frame ?? 1]);
  const statePath = await statePathFor(transaction, {
    sopInstanceUid: instanceUid!,
    frameNumber: image!.frame,
  });
  warnOfIgnored(transaction);
  if (count > 1 && !frame) reply.warn(`This is the first of ${count} frames.`);
  await reply.single(await picturePart(transaction, image!, { ...wanted, statePath }));
}
