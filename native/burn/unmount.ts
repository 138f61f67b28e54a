import { readFileSync, realpathSync } from 'node:fs';
import { runProgram } from './burner';
import { unescapeMount } from './mounted-drives';

/** `/dev/cdrom` is a link. */
function deviceOf(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return path;
  }
}

function mountPointOf(device: string): string | undefined {
  const lines = readFileSync('/proc/mounts', 'utf8').split('\n');
  const [, path] = lines.map((line) => line.split(' ')).find(([source]) => source === device) ?? [];
  return path && unescapeMount(path);
}

/** A Linux desktop mounts any disc that has files, and nothing else can then write to it. */
export async function unmountDisc(drive: string, signal: AbortSignal): Promise<void> {
  const device = deviceOf(drive);
  const ways: [string, string[]][] = [
    // The desktop's own way, which needs no root.
    ['udisksctl', ['unmount', '--no-user-interaction', '--block-device', device]],
    ['umount', [device]],
  ];
  for (const [program, args] of ways)
    if (mountPointOf(device)) await runProgram(program, args, signal).catch(() => signal.throwIfAborted());
  const path = mountPointOf(device);
  if (path) throw new Error(`The disc is in use at ${path}. Close whatever shows its files, or unmount it.`);
}
