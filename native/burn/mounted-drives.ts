import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { runProgram } from './burner';

interface Mount {
  id: string;
  kind: 'usb' | 'dvd-ram';
}

const usb = (id: string): Mount => ({ id, kind: 'usb' });

export const unescapeMount = (path: string): string =>
  path.replace(/\\([0-7]{3})/g, (_, code: string) => String.fromCharCode(parseInt(code, 8)));

/** The mount points, in `/proc/mounts`, of the writable drives that a desktop has mounted for its user. */
export function removableMounts(table: string): Mount[] {
  return table.split('\n').flatMap((line) => {
    const [device = '', path = '', type = '', options = ''] = line.split(' ');
    const removable = /^(\/run)?\/media\//.test(path) && type !== 'iso9660';
    if (!removable || !options.split(',').includes('rw')) return [];
    const id = unescapeMount(path);
    if (type !== 'udf') return usb(id);
    return /^\/dev\/sr\d+$/.test(device) ? { id, kind: 'dvd-ram' } : [];
  });
}

async function mountPoints(signal: AbortSignal): Promise<Mount[]> {
  if (process.platform === 'win32') {
    const script =
      "[IO.DriveInfo]::GetDrives() | ? { $_.DriveType -eq 'Removable' -and $_.IsReady } | % Name";
    const { output } = await runProgram(
      'powershell.exe',
      ['-NoProfile', '-NonInteractive', '-Command', script],
      signal,
    );
    return output.match(/^[A-Z]:\\/gm)?.map(usb) ?? [];
  }
  if (process.platform === 'darwin') {
    // The system's own volume is there as a link.
    const volumes = readdirSync('/Volumes', { withFileTypes: true }).filter((entry) => entry.isDirectory());
    return volumes.map(({ name }) => usb(join('/Volumes', name)));
  }
  return existsSync('/proc/mounts') ? removableMounts(readFileSync('/proc/mounts', 'utf8')) : [];
}

export async function mountedDrives(signal: AbortSignal): Promise<(Mount & { name: string })[]> {
  return (await mountPoints(signal)).map((one) => ({ ...one, name: basename(one.id) || one.id }));
}
