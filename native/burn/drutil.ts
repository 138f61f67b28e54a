import { rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { BLOCK, lastLine, mediumNamed, NO_DISC, runProgram, type Burner, type Disc } from './burner';

// Untried on a real drive: written from the documented options of drutil and hdiutil.

const MOUNT_SECONDS = 90;

async function run(program: string, args: string[], signal: AbortSignal): Promise<string> {
  const { ok, output } = await runProgram(program, args, signal);
  if (!ok) throw new Error(`${program} failed: ${lastLine(output)}`);
  return output;
}

function drutil(id: string, args: string[], signal: AbortSignal): Promise<string> {
  const number = /^drive:(\d+)$/.exec(id)?.[1];
  if (!number) throw new Error(`"${id}" is not a disc drive. Name one by its number, as drive:1.`);
  return run('drutil', ['-drive', number, ...args], signal);
}

/** Reads what `drutil status` prints. */
export function parseStatus(output: string): Disc {
  const type = /Type: (\S+)/.exec(output)?.[1];
  if (!type || output.includes('No Media')) return NO_DISC;
  const bytes = (name: string): number =>
    Number(new RegExp(`Space ${name}:.*blocks: +(\\d+)`).exec(output)?.[1] ?? 0) * BLOCK;
  const writability = /Writability:(.*)/.exec(output)?.[1] ?? '';
  return {
    state: writability.includes('blank') ? 'blank' : writability.includes('appendable') ? 'open' : 'closed',
    medium: mediumNamed(type),
    freeBytes: bytes('Free'),
    usedBytes: bytes('Used'),
    volumeName: '',
  };
}

export const drutilBurner: Burner = {
  // These tools cannot take over an earlier session's files.
  canAppend: false,
  longestVolumeName: 16,

  async list(signal) {
    const rows = (await run('drutil', ['list'], signal)).matchAll(/^(\d+) +(\S+ +\S+)/gm);
    return [...rows].map(([, number, name]) => ({ id: `drive:${number}`, name: name!.replace(/ +/, ' ') }));
  },

  inspect: async (id, signal) => parseStatus(await drutil(id, ['status'], signal)),

  async burn(id, { folder, volumeName, finalize }, signal) {
    const image = `${folder}.iso`;
    try {
      await run(
        'hdiutil',
        ['makehybrid', '-iso', '-joliet', '-default-volume-name', volumeName, '-o', image, folder],
        signal,
      );
      await drutil(
        id,
        ['burn', finalize ? '-noappendable' : '-appendable', '-notest', '-verify', '-mount', image],
        signal,
      );
    } finally {
      rmSync(image, { force: true });
    }
  },

  async read(id, _scratch, signal) {
    for (let second = 0; second < MOUNT_SECONDS; second++) {
      const device = /Name: (\/dev\/disk\d+)/.exec(await drutil(id, ['status'], signal))?.[1];
      const mounts = device && (await run('mount', [], signal));
      const root = mounts && new RegExp(`^${device}(?:s\\d+)* on (.+) \\(`, 'm').exec(mounts)?.[1];
      if (root) return root;
      await sleep(1000, undefined, { signal });
    }
    throw new Error('macOS did not mount the disc.');
  },

  eject: async (id, signal) => void (await drutil(id, ['eject'], signal)),
};
