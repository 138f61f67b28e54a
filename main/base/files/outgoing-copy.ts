import { randomUUID } from 'node:crypto';
import { createWriteStream, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { withoutOtherPeople } from '#app/dicom/other-people';
import type { DicomFile } from '#app/dicom/parse-file';
import { PRIVATE_FILE } from './durable';
import { rewriteFile } from './rewrite-file';

/**
 * Opens a file as it may leave the library. If it was once filed as somebody else's, that is a temporary copy
 * that does not name them.
 */
export async function openOutgoing<Opened extends Disposable>(
  path: string,
  open: (path: string) => Promise<Opened>,
  fileOf: (opened: Opened) => DicomFile,
  folder = tmpdir(),
): Promise<Opened> {
  using original = new DisposableStack();
  const opened = original.use(await open(path));
  const edits = withoutOtherPeople(fileOf(opened).dataSet);
  if (edits.size === 0) {
    original.move();
    return opened;
  }
  using cleanup = new DisposableStack();
  const copy = cleanup.adopt(join(folder, `viewbox-${randomUUID()}`), (one) => rmSync(one, { force: true }));
  await pipeline(
    rewriteFile(fileOf(opened), edits),
    createWriteStream(copy, { flags: 'wx', mode: PRIVATE_FILE }),
  );
  const outgoing = cleanup.use(await open(copy));
  const kept = cleanup.move();
  return { ...outgoing, [Symbol.dispose]: () => kept.dispose() };
}
