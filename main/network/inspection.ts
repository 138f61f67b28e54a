import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { encodeFileHeader } from '#app/dicom/write-file';
import { openDicomFile } from '../base/files/dicom-file';
import { writeChunks } from '../base/files/file-writer';
import { assumedCharacterSet } from '../library/arrival-form';
import type { StoredFile } from '../library/catalog';
import { describe } from '../library/description';
import type { Library } from '../library/library';
import type { Announcement, Outcome, Receiver } from '../library/outcome';

export interface ArrivedObject {
  file: StoredFile;
  uid: string;
  studyUid: string;
  /** Left out for what came by DICOMweb. */
  announcement?: Announcement | undefined;
}

/** Looks at what a retrieval brings, as the node sent it, before the library can store, correct or discard it. */
export interface Inspector {
  /** Whether an object that comes to a listener may be one of its own. */
  concerns(announcement: Announcement): boolean;
  /** Resolves with whether the object goes on to the library. */
  inspect(arrived: ArrivedObject): Promise<boolean>;
}

async function inspectThen(
  { store }: Library,
  inspector: Inspector,
  chunks: AsyncIterable<Uint8Array>,
  announcement: Announcement | undefined,
  passOn: (path: string) => Promise<Outcome>,
): Promise<Outcome> {
  const path = `incoming/${randomUUID()}`;
  try {
    // The free-space reserve is ignored, or a full library could never check what it is about to purge.
    const file = { path, ...(await writeChunks(store.absolute(path), chunks, () => undefined)) };
    const description = await openDicomFile(store.absolute(path)).then(
      (opened) => {
        using _ = opened;
        return describe(opened);
      },
      () => undefined,
    );
    // The library will report what is wrong with it.
    if (!description) return await passOn(store.absolute(path));
    const [uid, studyUid] = [description.instance.SOPInstanceUID, description.study.StudyInstanceUID];
    const goesOn = await inspector.inspect({ file, uid, studyUid, announcement });
    return goesOn ? await passOn(store.absolute(path)) : { kind: 'duplicate', uid, studyUid: '' };
  } finally {
    store.discard(path);
  }
}

/** Puts an inspector in front of a receiver. */
export function inspecting(library: Library, inspector: Inspector | undefined, next: Receiver): Receiver {
  return {
    receive(announcement, data) {
      if (!inspector?.concerns(announcement)) return next.receive(announcement, data);
      const { callingAeTitle } = announcement;
      const origin = { sender: callingAeTitle, callingAeTitle, isRemote: true };
      const header = encodeFileHeader({
        ...announcement,
        assumedCharacterSet: assumedCharacterSet(library.settings(), origin),
      });
      const file = async function* (): AsyncGenerator<Uint8Array> {
        yield header;
        yield* data;
      };
      return inspectThen(library, inspector, file(), announcement, (path) =>
        next.receive(announcement, createReadStream(path, { start: header.length })),
      );
    },
  };
}

/** As `inspecting`, for a whole file from DICOMweb. */
export function inspectFile(
  library: Library,
  inspector: Inspector | undefined,
  sender: string,
  file: AsyncIterable<Uint8Array>,
): Promise<Outcome> {
  if (!inspector) return library.receiver.receiveFile(sender, file);
  return inspectThen(library, inspector, file, undefined, (path) =>
    library.receiver.receiveFile(sender, createReadStream(path)),
  );
}
