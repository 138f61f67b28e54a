import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { root } from '../support/data';

const launcher = join(root, 'native/launcher/viewbox.js');

function statusField(pid: number | string, name: string) {
  try {
    return Number(
      new RegExp(`^${name}:\\s+(\\d+)`, 'm').exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1] ?? 0,
    );
  } catch {
    return 0;
  }
}

function family(pid: number): number[] {
  const children = readdirSync('/proc').filter(
    (name) => /^\d+$/.test(name) && statusField(name, 'PPid') === pid,
  );
  return [pid, ...children.flatMap((child) => family(Number(child)))];
}

/** `viewbox serve` as a user starts it, with an empty library and, unless given, default settings. */
export async function startViewbox(settings = undefined) {
  const library = mkdtempSync(join(tmpdir(), 'viewbox-bench-'));
  if (settings) writeFileSync(join(library, 'settings.json'), JSON.stringify(settings));
  const child = spawn('node', [launcher, 'serve', '--port', '0', '--library', library], {
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const ended = once(child, 'close');
  let output = '';
  const port = await new Promise<number>((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk) => {
        const match = /listening on \S+:(\d+)\s/.exec((output += chunk));
        if (match) resolve(Number(match[1]));
      });
    }
    void ended.then(() => reject(new Error(`viewbox serve ended:\n${output}`)));
  });
  let processes: number[] | undefined;
  return {
    port,
    library,
    instances: () =>
      JSON.parse(
        execFileSync('node', [launcher, 'list', '--level', 'instance', '--json', '--library', library], {
          encoding: 'utf8',
          maxBuffer: 2 ** 28,
        }),
      ),
    /** Resident memory in MB, summed over the launcher and all that it had started by the first call. Linux only. */
    megabytes: () =>
      ((processes ??= family(child.pid)).reduce((sum, pid) => sum + statusField(pid, 'VmRSS'), 0) * 1024) /
      1e6,
    async [Symbol.asyncDispose]() {
      child.kill();
      await ended;
      rmSync(library, { recursive: true, force: true });
    },
  };
}

/** A receiver that only writes and syncs, which shows what the disk and the sender allow. */
export async function startBareSink() {
  const folder = mkdtempSync(join(tmpdir(), 'viewbox-bench-'));
  const child = spawn(process.execPath, [join(import.meta.dirname, 'bare-sink.js'), folder], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const ended = once(child, 'close');
  const [port] = await once(child.stdout, 'data');
  return {
    port: Number(String(port)),
    count: () => readdirSync(folder).length,
    async [Symbol.asyncDispose]() {
      child.kill();
      await ended;
      rmSync(folder, { recursive: true });
    },
  };
}
