import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { BLOCK, lastLine, mediumNamed, NO_DISC, runProgram, type Burner, type Disc } from './burner';
import { unmountDisc } from './unmount';

const DRIVES = '/sys/block';

/** The file that stands in for a drive, if one does. xorriso would as readily overwrite a hard disk. */
function fileOf(id: string): string | undefined {
  if (/^\/dev\/(sr|scd|cdrom|cdrw|dvd|dvdrw)\d*$/.test(id)) return undefined;
  const path = /^stdio:(\/.*)$/s.exec(id)?.[1];
  if (!path || statSync(path, { throwIfNoEntry: false })?.isFile() === false)
    throw new Error(`"${id}" is not a disc drive. Name one as /dev/sr0, or an ordinary file as stdio:/PATH.`);
  return path;
}

/** Without its usual lock, xorriso can look at a disc that the desktop has mounted. */
const sharing = (id: string): string[] => (fileOf(id) ? [] : ['-drive_access', 'shared:readonly']);

async function xorriso(args: string[], signal: AbortSignal): Promise<string> {
  const strict = ['-no_rc', '-abort_on', 'SORRY', '-return_with', 'SORRY', '32', '-report_about', 'NOTE'];
  const { ok, output } = await runProgram('xorriso', [...strict, ...args], signal);
  if (ok) return output;
  const reason = /: (?:SORRY|FAILURE|FATAL|MISHAP) : (.*)/.exec(output)?.[1] ?? lastLine(output);
  throw new Error(`xorriso failed: ${reason.replace(/\.?$/, '.')}`);
}

/** Reads what `-toc` prints. */
function parseToc(output: string): Disc {
  const status = /^Media status : (.*)/m.exec(output)?.[1] ?? '';
  if (!/is (blank|written)/.test(status)) return NO_DISC;
  const [, used = 0, free = 0] = /^Media blocks : (\d+) readable , (\d+) writable/m.exec(output) ?? [];
  const state = status.includes('is blank') ? 'blank' : status.includes('is appendable') ? 'open' : 'closed';
  return {
    state,
    medium: mediumNamed(/^Media current: (.*)/m.exec(output)?.[1] ?? ''),
    freeBytes: state === 'closed' ? 0 : Number(free) * BLOCK,
    usedBytes: state === 'blank' ? 0 : Number(used) * BLOCK,
    volumeName: [...output.matchAll(/^ISO session {2}:[^,]*,[^,]*, (.*)/gm)].at(-1)?.[1]?.trim() ?? '',
  };
}

export const xorrisoBurner: Burner = {
  canAppend: true,
  longestVolumeName: 16,

  async list(signal) {
    await xorriso(['-version'], signal);
    const names = existsSync(DRIVES) ? readdirSync(DRIVES).filter((name) => /^sr\d+$/.test(name)) : [];
    return names.map((name) => ({
      id: `/dev/${name}`,
      name: ['vendor', 'model']
        .map((part) => readFileSync(join(DRIVES, name, 'device', part), 'utf8').trim())
        .join(' '),
    }));
  },

  async inspect(id, signal) {
    const file = fileOf(id);
    if (file && !existsSync(file)) return NO_DISC;
    const disc = parseToc(await xorriso([...sharing(id), '-outdev', id, '-toc'], signal));
    // To xorriso, any file that is not an image is blank.
    const occupied = file && disc.state === 'blank' && statSync(file).size > 0;
    return occupied ? { ...NO_DISC, state: 'closed' } : disc;
  },

  async burn(id, { folder, volumeName, append, finalize }, signal) {
    if (!fileOf(id)) await unmountDisc(id, signal);
    // prettier-ignore
    await xorriso([
      // With no input drive, xorriso refuses a disc that is not blank.
      append ? '-dev' : '-outdev', id,
      '-volid', volumeName, '-joliet', 'on', '-compliance', 'iso_9660_level=1', '-uid', '0', '-gid', '0',
      '-map', folder, '/',
      '-find', '/', '-type', 'f', '-exec', 'chmod', '0644', '--',
      '-find', '/', '-type', 'd', '-exec', 'chmod', '0755', '--',
      '-close', finalize ? 'on' : 'off', '-commit',
    ], signal);
  },

  async read(id, scratch, signal, only = '') {
    // The copies must be removable, whatever the disc says of them.
    const open = ['-osirrox', 'on', ...sharing(id), '-indev', id, '-chmod_r', 'u+rwx', '/', '--'];
    await xorriso(
      [
        ...open,
        '-extract_single',
        '/',
        scratch,
        '-extract',
        `/${only}`,
        join(scratch, only),
        '-rollback_end',
      ],
      signal,
    );
    return scratch;
  },

  async eject(id, signal) {
    if (fileOf(id)) return;
    await unmountDisc(id, signal);
    await xorriso(['-outdev', id, '-eject', 'all'], signal);
  },
};
