import { readFile } from 'node:fs/promises';
import { runProgram } from './burner';
import { mountedDrives, unescapeMount } from './mounted-drives';

export interface Volume {
  path: string;
  optical: boolean;
}

/** The discs in `/proc/mounts`, wherever they are mounted, and the drives that a desktop has mounted. */
export function readableMounts(table: string): Volume[] {
  return table.split('\n').flatMap((line) => {
    const [, path = '', type = ''] = line.split(' ');
    const optical = ['iso9660', 'udf'].includes(type);
    return optical || /^(\/run)?\/media\//.test(path) ? { path: unescapeMount(path), optical } : [];
  });
}

export async function mountedVolumes(signal: AbortSignal): Promise<Volume[]> {
  if (process.platform === 'darwin')
    return (await mountedDrives(signal)).map(({ id }) => ({ path: id, optical: false }));
  if (process.platform !== 'win32')
    return readableMounts(await readFile('/proc/mounts', 'utf8').catch(() => ''));
  const script =
    "[IO.DriveInfo]::GetDrives() | ? { $_.DriveType -in 'CDRom','Removable' -and $_.IsReady } | % { $_.Name + $_.DriveType }";
  const { output } = await runProgram(
    'powershell.exe',
    ['-NoProfile', '-NonInteractive', '-Command', script],
    signal,
  );
  return [...output.matchAll(/^([A-Z]:\\)(\w+)/gm)].map(([, path, type]) => ({
    path: path!,
    optical: type === 'CDRom',
  }));
}
