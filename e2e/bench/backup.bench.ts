import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { newStation } from '../support/station';
import { temporaryFolder } from '../support/viewbox';
import { writeSlices } from './ct-data';
import { interleave, report, timed } from './measure';

const [STUDIES, SLICES] = [4, 500];

test('back up 2,000 slices, and again with nothing new', async () => {
  const [station, work] = [await newStation(), temporaryFolder()];
  const server = await station.serve();
  for (let i = 0; i < STUDIES; i++) {
    await server.request('library.import', { paths: writeSlices(join(work, 'files'), SLICES) });
    rmSync(join(work, 'files'), { recursive: true });
  }
  const make = (name, copied) =>
    timed(async () =>
      expect(await server.request('backup.make', { folder: join(work, name) })).toMatchObject({ copied }),
    );
  await make('kept', STUDIES * SLICES);
  const { first, again } = await interleave(
    {
      first: () =>
        make('new', STUDIES * SLICES).finally(() => rmSync(join(work, 'new'), { recursive: true })),
      again: () => make('kept', 0),
    },
    3,
  );
  report({
    work: 'A backup with nothing new',
    measured: `${again.toFixed(0)} ms, against ${first.toFixed(0)} ms for the first`,
    target: 'a twentieth',
    met: again <= first / 20,
  });
});
