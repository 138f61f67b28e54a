import { expect, test } from 'vitest';
import { MAX_VALUES } from '#app/dicom/data-set';
import { ctSlice, scratchFolder, writeObjects } from '../../library/testing/harness';
import { seriesBeside } from './series-beside';

test('a neighbour with a value past the limits is left out of a file’s series', async () => {
  const InstanceNumber = { vr: 'UN', value: new Uint8Array(MAX_VALUES + 2).fill(0x5c), copied: true };
  const [path] = writeObjects(scratchFolder(), [ctSlice(1), ctSlice(2, { InstanceNumber }), ctSlice(3)]);
  const series = seriesBeside(path)({ seriesUid: '2.25.1.1', frameCount: 1 });
  expect((await series.instances()).map(({ uid }) => uid)).toEqual(['2.25.1.1.1', '2.25.1.1.3']);
});
