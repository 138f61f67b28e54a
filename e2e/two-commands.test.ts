import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { expect, test, vi } from 'vitest';
import { encodeFile } from '#app/dicom/write-file';
import { ctSlice, range } from './support/objects';
import { start, temporaryFolder, viewboxJson } from './support/viewbox';

test('a command that has files open outlasts the command that owned the library', async () => {
  const [library, zip] = [temporaryFolder(), join(temporaryFolder(), 'study.zip')];
  const files = range(300).map((n) => [`${n}.dcm`, encodeFile(ctSlice(n))]);
  writeFileSync(zip, zipSync(Object.fromEntries(files)));
  // It waits for a password, and ends when it is given none.
  const owner = start(['--library', library, 'users', 'add', 'nobody']);
  await vi.waitUntil(() => existsSync(join(library, 'owner.json')), 30_000);

  const longer = start(['--library', library, 'import', zip, '--only', '2.25.1']);
  const scratch = join(library, 'scratch');
  await vi.waitUntil(() => existsSync(scratch) && readdirSync(scratch).length > 0, {
    timeout: 30_000,
    interval: 5,
  });
  owner.child.stdin.end();
  await owner.done;

  const { status, stderr } = await longer.done;
  expect(status, stderr).toBe(0);
  expect(await viewboxJson(library, 'list', '--level', 'instance')).toHaveLength(300);
});
