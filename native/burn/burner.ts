import { spawn } from 'node:child_process';

export const BLOCK = 2048;

export interface Disc {
  /** `open` takes another session, and `closed` takes none. */
  state: 'empty' | 'blank' | 'open' | 'closed';
  medium: 'cd' | 'dvd' | null;
  freeBytes: number;
  usedBytes: number;
  volumeName: string;
}

export const NO_DISC: Disc = { state: 'empty', medium: null, freeBytes: 0, usedBytes: 0, volumeName: '' };

export interface Session {
  folder: string;
  volumeName: string;
  append: boolean;
  finalize: boolean;
}

/** One system's way of burning. Every failure is a whole sentence. */
export interface Burner {
  /** Whether it can add a session that shows the earlier files too. */
  canAppend: boolean;
  /** In characters. */
  longestVolumeName: number;
  /** Throws if this machine cannot burn. */
  list(signal: AbortSignal): Promise<{ id: string; name: string }[]>;
  inspect(id: string, signal: AbortSignal): Promise<Disc>;
  burn(id: string, session: Session, signal: AbortSignal): Promise<void>;
  /** A folder with the disc's files, or at least the `only` one: where the disc is mounted, or else `scratch`. */
  read(id: string, scratch: string, signal: AbortSignal, only?: string): Promise<string>;
  eject(id: string, signal: AbortSignal): Promise<void>;
}

const KEPT_CHARACTERS = 2 ** 18;

/** Runs a program with no shell, and ends only when it has. `output` holds both of its streams. */
export function runProgram(
  program: string,
  args: string[],
  signal: AbortSignal,
  env: Record<string, string> = {},
): Promise<{ ok: boolean; output: string }> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const child = spawn(program, args, {
      signal,
      windowsHide: true,
      stdio: ['ignore', 'pipe', 'pipe'],
      env: { ...process.env, LC_ALL: 'C', ...env },
    });
    let output = '';
    for (const stream of [child.stdout, child.stderr])
      stream
        .setEncoding('utf8')
        .on('data', (text: string) => (output = (output + text).slice(-KEPT_CHARACTERS)));
    child.on('error', (error: NodeJS.ErrnoException) => {
      if (signal.aborted) return;
      reject(
        error.code === 'ENOENT'
          ? new Error(`Burning needs the program ${program}, which is not installed.`)
          : error,
      );
    });
    child.on('close', (status) =>
      signal.aborted ? reject(signal.reason) : resolve({ ok: status === 0, output }),
    );
  });
}

export const mediumNamed = (name: string): Disc['medium'] =>
  /\bDVD/.test(name) ? 'dvd' : /\bCD/.test(name) ? 'cd' : null;

export const lastLine = (output: string): string => output.trim().split(/\r?\n/).at(-1) ?? '';
