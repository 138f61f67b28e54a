import { expect, test } from 'vitest';
import { NO_DISC } from './burner';
import { parseStatus } from './drutil';
import { parseMedia } from './imapi';
import { removableMounts } from './mounted-drives';

test('writable mounts are USB drives, or a DVD-RAM when they are UDF in a disc drive', () => {
  const table = [
    '/dev/sda1 / ext4 rw 0 0',
    '/dev/sdb1 /media/me/MY\\040STICK vfat rw,nosuid 0 0',
    '/dev/sr0 /run/media/me/RAM udf rw 0 0',
    '/dev/sr1 /media/me/FILM udf ro 0 0',
    '/dev/loop0 /media/me/IMAGE udf rw 0 0',
  ];
  expect(removableMounts(table.join('\n'))).toEqual([
    { id: '/media/me/MY STICK', kind: 'usb' },
    { id: '/run/media/me/RAM', kind: 'dvd-ram' },
  ]);
});

test.each([
  ['appendable, blank, overwritable', 'blank'],
  ['appendable', 'open'],
  ['', 'closed'],
])('to drutil, a disc that is "%s" is %s', (writability, state) => {
  const output = `
           Type: CD-R                 Name: /dev/disk4
     Space Free:   00:13:25         blocks:     1000 /   2.05MB /   1.95MiB
     Space Used:   00:00:10         blocks:       10 /   0.02MB /   0.02MiB
    Writability: ${writability}
`;
  expect(parseStatus(output)).toMatchObject({ state, medium: 'cd', freeBytes: 2_048_000, usedBytes: 20_480 });
  expect(parseStatus('           Type: No Media Inserted')).toEqual(NO_DISC);
});

test.each([
  [0x6, true, 'blank'],
  [0x4, false, 'open'],
  [0x4000, false, 'closed'],
  [0x2006, true, 'closed'],
])('to IMAPI, a disc in state %i is told apart', (status, blank, state) => {
  const json = JSON.stringify({ type: 9, status, blank, free: 10, total: 10, label: '' });
  expect(parseMedia(json)).toMatchObject({ state, medium: 'dvd' });
});
