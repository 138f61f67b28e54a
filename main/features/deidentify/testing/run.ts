import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { Deidentification, Profile } from '#app/contract/deidentify/profiles';
import { parseFile } from '#app/dicom/parse-file';
import { encodeFile } from '#app/dicom/write-file';
import { openDicomFile } from '../../../base/files/dicom-file';
import { Deidentifier } from '../file';
import { emptyRecords } from './records';

const BASE = {
  SOPClassUID: '1.2.840.10008.5.1.4.1.1.2',
  SOPInstanceUID: '1.2.3.4',
  StudyInstanceUID: '1.2.3',
};

/** The copy of an object, which is given as attributes or as a file's bytes. */
export async function copyOf(input, { profile = {}, job = {}, records = emptyRecords() } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'viewbox-test-'));
  try {
    const path = join(folder, 'in.dcm');
    writeFileSync(path, input instanceof Uint8Array ? input : encodeFile({ ...BASE, ...input }));
    using file = await openDicomFile(path);
    const deidentifier = new Deidentifier(
      Profile.parse({ name: 'test', ...profile }),
      Deidentification.parse({ profile: 'test', ...job }),
      Buffer.from('secret'),
      folder,
      records,
    );
    const bytes = await buffer(deidentifier.bytesOf(file));
    return { bytes, dataSet: parseFile(bytes).dataSet };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
