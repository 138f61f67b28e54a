import { expect, test } from 'vitest';
import { ctSlice, writeObjects } from '../support/objects';
import { newStation } from '../support/station';
import { temporaryFolder } from '../support/viewbox';

test('the audit trail says what was erased from the bin', async () => {
  const station = await newStation();
  const slices = [
    ctSlice(1, { StudyDate: '20240105' }),
    ...[1, 2].map((n) => ctSlice(n, { study: 2, StudyDate: '' })),
  ];
  await station.run('import', ...writeObjects(temporaryFolder(), slices));
  const { request } = await station.serve();
  await station.json('edit', 'delete', '2.25.1', '2.25.2');
  for (const { id } of await request('bin.list', {})) await request('bin.erase', { id });
  expect((await request('audit.search', { text: 'Erased' })).map(({ detail }) => detail).sort()).toEqual([
    'Erased from the bin: 1 object of 2024-01-05, patient ID A-1',
    'Erased from the bin: 2 objects, patient ID A-1',
  ]);
});
