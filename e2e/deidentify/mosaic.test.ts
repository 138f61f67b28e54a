import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { mosaic } from '#app/imaging/testing/mosaics';
import { copyOf } from '#main/features/deidentify/testing/run';
import { runTool } from '../support/peers';
import { temporaryFolder } from '../support/viewbox';

test('GDCM reads the count and direction of slices in the copy of a mosaic', async () => {
  const path = join(temporaryFolder(), 'copy.dcm');
  writeFileSync(path, (await copyOf(mosaic({ normal: [0, 0, -1] }))).bytes);
  const { output } = await runTool('gdcmdump', '--csa', path);
  expect(output).toMatch(/'NumberOfImagesInMosaic'.*Data '7'[^]*'SliceNormalVector'.*'-1\.0+'/);
});
