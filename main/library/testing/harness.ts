import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { parseFile } from '#app/dicom/parse-file';
import { EXPLICIT_LITTLE_ENDIAN, findTransferSyntax } from '#app/dicom/transfer-syntaxes';
import { encodeDataSet } from '#app/dicom/write-data-set';
import { fingerprintOf } from '../../codecs/pictures/fingerprint';
import { Pictures } from '../../codecs/pictures/pictures';
import { IntakePool } from '../examination/intake-pool';
import { heldBatches } from '../held';
import { Library } from '../library';
import { listMatches } from '../list';

export { ctSlice, range, writeObjects } from '../../../e2e/support/objects';

export const task = { signal: new AbortController().signal, progress() {} };

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'viewbox-library-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A real library in a temporary folder, with short ways to feed it and look into it. `hooks` stand in for features. */
export async function openLibrary({
  root = scratchFolder(),
  settings = undefined,
  hooks = () => ({}),
  pool = { threads: 0, isolatesLarge: false },
} = {}) {
  const notices = [];
  const observer = {
    studyChanged() {},
    heldChanged() {},
    binChanged() {},
    fingerprintOf: (path) => fingerprintOf(pictures, path),
    notify: (_, message) => notices.push(message),
    warn: (message) => notices.push(message),
    ...hooks(() => library),
  };
  const pictures = new Pictures();
  const library = await Library.open(
    root,
    observer,
    (a, b) => pictures.samePixels(a, b),
    new IntakePool(pool),
  );
  onTestFinished(async () => {
    await library.close();
    await pictures.close();
  });
  if (settings) await library.settingsStore.set(settings);
  await library.start(task);

  const instances = () => listMatches(library.catalog, 'instance', {});
  return {
    library,
    root,
    notices,
    instances,
    /** As the Storage SCP would. */
    receive(
      attributes,
      {
        syntax = EXPLICIT_LITTLE_ENDIAN,
        bytes = encodeDataSet(attributes, findTransferSyntax(syntax)),
        ...announced
      } = {},
    ) {
      const announcement = {
        sopClassUid: attributes.SOPClassUID,
        sopInstanceUid: attributes.SOPInstanceUID,
        transferSyntaxUid: syntax,
        callingAeTitle: 'SCANNER',
        calledAeTitle: 'VIEWBOX',
        ...announced,
      };
      return library.receiver.receive(
        announcement,
        (async function* () {
          yield bytes.subarray(0, 100);
          yield bytes.subarray(100);
        })(),
      );
    },
    async importPaths(...paths) {
      using running = library.beginImport();
      await running.addPaths(paths, task);
      return running.finish();
    },
    dataSets: () => instances().map(({ path }) => parseFile(readFileSync(join(root, path))).dataSet),
    batches: () => [...heldBatches(library.catalog).keys()],
    row: (uid = '2.25.1') => library.toRow(library.catalog.study(uid)),
    filesIn: (folder) =>
      readdirSync(join(root, folder), { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile() && !entry.name.includes('.json'))
        .map((entry) => join(entry.parentPath, entry.name)),
  };
}
