import { execFileSync } from 'node:child_process';
import { readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setInterval as every } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { createUid } from '#app/dicom/uid';
import { start, temporaryFolder, viewboxJson } from '../support/viewbox';
import { writeSlices } from './ct-data';
import { interleave, report, timed } from './measure';

/** 600 MB. */
const SLICES = 1200;
const DISCS = 10;
const ALLOWANCE = 0.25;

/** A study under names that dcmmkdir accepts. */
function writeStudy() {
  const [folder, uid] = [temporaryFolder(), createUid()];
  const paths = writeSlices(join(folder, 'DICOM'), SLICES, { StudyInstanceUID: uid, StudyID: '1' });
  for (const path of paths) renameSync(path, path.replace(/\.dcm$/, ''));
  return { folder, uid };
}

const lastWritten = (library) =>
  JSON.parse(
    readFileSync(join(library, 'viewbox.log'), 'utf8')
      .split('\n')
      .findLast((line) => line.includes('file-set written')),
  );

test('a study to an ISO image', async () => {
  const { folder, uid } = writeStudy();
  const [library, image] = [temporaryFolder(), join(temporaryFolder(), 'out.iso')];
  await viewboxJson(library, 'import', folder);
  const clear = () => {
    for (const path of [image, join(folder, 'DICOMDIR')]) rmSync(path, { force: true });
    execFileSync('sync');
  };
  const readBacks = [];
  /** The whole command, from its start to an image that is synced, less the read-back. */
  const viewbox = async (extras) => {
    clear();
    const whole = await timed(async () =>
      expect(await viewboxJson(library, 'export', uid, '--to', image, '--extras', extras)).toMatchObject({
        done: SLICES,
      }),
    );
    readBacks.push(lastWritten(library).readBackMs);
    return whole - readBacks.at(-1);
  };
  const times = await interleave({
    viewbox: () => viewbox('none'),
    peers: () => {
      clear();
      return timed(() => {
        execFileSync('dcmmkdir', ['+r', 'DICOM'], { cwd: folder });
        // Unlike its mkisofs emulation, this syncs the image, as Viewbox does.
        execFileSync('xorriso', ['-no_rc', '-outdev', image, '-joliet', 'on', '-map', folder, '/'], {
          stdio: 'ignore',
        });
      });
    },
  });
  console.log(`  read-back: ${readBacks.join(', ')}`);
  const plainBytes = lastWritten(library).bytes;
  const viewerMs = (await viewbox('viewer')) - times.viewbox;
  const viewerBytes = lastWritten(library).bytes - plainBytes;
  console.log(`  the viewer adds ${viewerMs.toFixed(0)} ms and ${(viewerBytes / 2 ** 20).toFixed(0)} MB`);
  report({
    work: 'A 600 MB study to an ISO image',
    measured: `${times.viewbox.toFixed(0)} ms against ${times.peers.toFixed(0)} ms`,
    target: 'as fast as dcmmkdir plus xorriso',
    met: times.viewbox <= times.peers,
  });
});

test('memory from one CD to ten', async () => {
  const folders = Array.from({ length: DISCS }, () => writeStudy().folder);
  /** The command is one process. */
  const peak = async (count) => {
    const output = temporaryFolder();
    const args = ['--to', join(output, 'out.iso'), '--medium', 'cd', '--extras', 'none'];
    const { child, done } = start([
      '--library',
      temporaryFolder(),
      'export',
      ...folders.slice(0, count),
      ...args,
    ]);
    let kilobytes = 0;
    for await (const _ of every(20)) {
      if (child.exitCode !== null || child.signalCode) break;
      kilobytes = Number(
        /VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))?.[1] ?? kilobytes,
      );
    }
    expect((await done).stderr).toContain(`Wrote ${count * SLICES} objects`);
    rmSync(output, { recursive: true });
    return kilobytes / 1024;
  };
  const [one, ten] = [await peak(1), await peak(DISCS)];
  report({
    work: 'Peak memory while writing ten CD images',
    measured: `${ten.toFixed(0)} MB against ${one.toFixed(0)} MB for one`,
    target: `within ${100 * ALLOWANCE}%`,
    met: ten <= one * (1 + ALLOWANCE),
  });
});
