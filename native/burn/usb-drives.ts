import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { runProgram } from './burner';

/** The mount points, in `/proc/mounts`, of the writable drives that a desktop has mounted for its user. */
export function removableMounts(table: string): string[] {
  return table.split('\n').flatMap((line) => {
    const [, path = '', type = '', options = ''] = line.split(' ');
    const removable = /^(\/run)?\/media\//.test(path) && !['iso9660', 'udf'].includes(type);
    if (!removable || !options.split(',').includes('rw')) return [];
    return path.replace(/\\([0-7]{3})/g, (_, code: string) => String.fromCharCode(parseInt(code, 8)));
  });
}

async function mountPoints(signal: AbortSignal): Promise<string[]> {
  if (process.platform === 'win32') {
    const script =
      "[IO.DriveInfo]::GetDrives() | ? { $_.DriveType -eq 'Removable' -and $_.IsReady } | % Name";
    const { output } = await runProgram(
      'powershell.exe',
      ['-NoProfile', '-NonInteractive', '-Command', script],
      signal,
    );
    return output.match(/^[A-Z]:\\/gm) ?? [];
  }
  if (process.platform === 'darwin') {
    // The system's own volume is there as a link.
    const volumes = readdirSync('/Volumes', { withFileTypes: true }).filter((entry) => entry.isDirectory());
    return volumes.map(({ name }) => join('/Volumes', name));
  }
  return existsSync('/proc/mounts') ? removableMounts(readFileSync('/proc/mounts', 'utf8')) : [];
}

export async function usbDrives(signal: AbortSignal): Promise<{ id: string; name: string }[]> {
  return (await mountPoints(signal)).map((id) => ({ id, name: basename(id) || id }));
}
