import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { EXPLICIT_LITTLE_ENDIAN } from '#app/dicom/transfer-syntaxes';
import { frameIn } from '#app/imaging/testing/images';
import { transcodeFile } from '#main/codecs/transcode/transcode';
import { hasPydicomData, pydicomData } from '../support/data';

test.skipIf(!hasPydicomData)('a big-endian dose keeps its values when it is converted', async () => {
  const [big, little] = ['rtdose_expb.dcm', 'rtdose.dcm'].map((name) =>
    join(pydicomData, 'test_files', name),
  );
  const converted = await buffer(transcodeFile(big, EXPLICIT_LITTLE_ENDIAN));
  for (const number of [1, 15])
    expect(frameIn(converted, number).pixels).toEqual(frameIn(readFileSync(little), number).pixels);
});
