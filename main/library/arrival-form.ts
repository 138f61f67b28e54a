import { nodesTitled } from '#app/contract/find-node';
import type { Settings } from '#app/contract/settings';
import { DEFAULT_CHARACTER_SET } from '#app/dicom/decode-text';
import type { NamedSet } from '#app/dicom/name-character-set';
import { readFileHeader } from '#app/dicom/parse-file';
import { encodeFileHeader, identityOf } from '#app/dicom/write-file';
import { readChunks } from '../base/files/checksum';
import { copyInCharacterSet } from '../base/files/copy-in-character-set';
import { FileSource } from '../base/files/dicom-file';
import type { LargeObjectLock } from '../base/files/large-objects';
import { compressions } from '../codecs/transcode/targets';
import { transcodeFile } from '../codecs/transcode/transcode';
import type { StoredFile } from './catalog';
import type { FileStore } from './file-store';
import type { Origin } from './origin';

/** The set in which a sender's undeclared text is read, unless that is the default. */
export function assumedCharacterSet(
  settings: Settings,
  { sender, callingAeTitle }: Origin,
): string | undefined {
  const node = callingAeTitle
    ? nodesTitled(settings, callingAeTitle)[0]
    : settings.nodes.known.find(({ alias }) => alias === sender);
  return node?.characterSet === DEFAULT_CHARACTER_SET ? undefined : node?.characterSet;
}

/** Stages a copy whose file meta information notes the character set, if the data set declares none. */
export async function stageWithCharacterSet(
  store: FileStore,
  staged: StoredFile,
  characterSet: string,
  turn: LargeObjectLock,
): Promise<StoredFile | undefined> {
  const path = store.absolute(staged.path);
  using file = await store.openNew(staged, turn);
  if (file.dataSet.declaredCharacterSet) return undefined;
  using source = new FileSource(path);
  const { offset } = readFileHeader(source);
  async function* chunks(): AsyncGenerator<Uint8Array> {
    yield encodeFileHeader({ ...identityOf(file), assumedCharacterSet: characterSet });
    yield* readChunks(path, offset);
  }
  return await store.stage(chunks());
}

/** Stages a copy in the set that a person has named for its study, unless that does not concern it. */
export async function stageInCharacterSet(
  store: FileStore,
  staged: StoredFile,
  named: NamedSet,
  turn: LargeObjectLock,
): Promise<StoredFile | undefined> {
  using file = await store.openNew(staged, turn);
  const copy = copyInCharacterSet(file, named, { reason: 'COERCE' });
  return typeof copy === 'string' ? undefined : await store.stage(copy);
}

/** Stages a compressed copy. There is none where that fails for any reason, or saves nothing. */
export async function stageCompressed(
  store: FileStore,
  staged: StoredFile,
  compression: keyof typeof compressions,
): Promise<StoredFile | undefined> {
  const copy = await store
    .stage(transcodeFile(store.absolute(staged.path), compressions[compression]))
    .catch(() => undefined);
  if (!copy || copy.size < staged.size) return copy;
  store.discard(copy.path);
  return undefined;
}
