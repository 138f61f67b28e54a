import { createWriteStream } from 'node:fs';
import { join, relative } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { describe, expect, test } from 'vitest';
import { BASIC_PROFILE, Deidentification } from '#app/contract/deidentify/profiles';
import { Deidentifier } from '#main/features/deidentify/file';
import { emptyRecords } from '#main/features/deidentify/testing/records';
import { openDicomFile } from '#main/base/files/dicom-file';
import { filesUnder, hasSharedData, sharedData } from '../support/data.ts';
import { errorsIn } from '../support/state-oracle.ts';
import { temporaryFolder } from '../support/viewbox.ts';

const samples = () => [
  ...['documents', 'pixels', 'series/enhanced'].flatMap((name) => filesUnder(join(sharedData, name))),
  ...filesUnder(join(sharedData, 'presentation')).filter((_, i) => i % 3 === 0),
  ...['ct-head-phantom-140', 'mr-brain-mprage', 'pet-suv-reference'].map(
    (name) => filesUnder(join(sharedData, 'series', name))[0],
  ),
];

/** Some messages quote the value, which de-identification changes. */
const kindsOf = (path) => errorsIn(path).map((error) => error.replace(/<[\d. ]+>|\[\d+\]/g, ''));

describe.skipIf(!hasSharedData)('real objects stay as valid as they were', () => {
  test.each(['shift', 'remove'])('where dates %s', async (dates) => {
    const folder = temporaryFolder();
    const deidentifier = new Deidentifier(
      { ...BASIC_PROFILE, dates },
      Deidentification.parse({ profile: 'basic' }),
      Buffer.from('secret'),
      folder,
      emptyRecords(),
    );
    const added = {};
    let count = 0;
    for (const path of samples()) {
      using file = await openDicomFile(path).catch(() => undefined);
      if (!file) continue;
      const output = join(folder, 'out.dcm');
      await pipeline(deidentifier.bytesOf(file), createWriteStream(output));
      const after = kindsOf(output);
      const before = after.length > 0 ? kindsOf(path) : [];
      const errors = [...new Set(after.filter((error) => !before.includes(error)))];
      if (errors.length > 0) added[relative(sharedData, path)] = errors;
      count++;
    }
    expect(count).toBeGreaterThan(40);
    expect(added).toEqual({});
  });
});
