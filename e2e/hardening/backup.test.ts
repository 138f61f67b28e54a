import { execFileSync } from 'node:child_process';
import { renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { deleteStudies, restore } from '#main/library/bin';
import { inspect } from '#main/library/check';
import { folders, prepareFolder } from '#main/library/layout';
import { ctSlice, openLibrary, scratchFolder, task, writeObjects } from '#main/library/testing/harness';

test('a copy made as the manual says is a whole library elsewhere, though its images lay behind links', async () => {
  const [root, volume, copy] = [scratchFolder(), scratchFolder(), join(scratchFolder(), 'copy')];
  await prepareFolder(root);
  for (const name of folders) {
    renameSync(join(root, name), join(volume, name));
    symlinkSync(join(volume, name), join(root, name));
  }
  const first = await openLibrary({ root, settings: { 'station.aeTitle': 'KEPT' } });
  await first.importPaths(
    ...writeObjects(scratchFolder(), [ctSlice(1), ctSlice(1, { value: 9 }), ctSlice(1, { study: 2 })]),
  );
  const [deleted] = await deleteStudies(first.library, ['2.25.2']);
  const before = first.row();
  await first.library.close();

  execFileSync('cp', ['-aL', root, copy]);
  for (const folder of [root, volume]) rmSync(folder, { recursive: true });

  const { library, row, batches, instances } = await openLibrary({ root: copy });
  expect([row(), batches().length, library.settings().station.aeTitle]).toEqual([before, 1, 'KEPT']);
  await restore(library, deleted);
  expect(instances()).toHaveLength(2);
  expect((await inspect(library, task)).findings).toEqual([]);
});
