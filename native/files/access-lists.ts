import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';

// Windows ignores modes: a new file gets the access list of its folder, which on most drives lets every user read.
// Untried on Windows: written from Microsoft's documentation of icacls and whoami.

/** The system and the administrators, who can read anything, as root can. */
const SYSTEM_ACCOUNTS = ['S-1-5-18', 'S-1-5-32-544'];

/** Folders that have been looked at, and whether they are this user's alone. */
const folders = new Map<string, boolean>();
let user: { name: string; sid: string } | undefined;

/** By its full path, since Git for Windows puts another whoami on PATH. */
const run = (program: string, args: string[]): string =>
  execFileSync(join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', program), args, {
    encoding: 'latin1',
    stdio: 'pipe',
    windowsHide: true,
  });

function currentUser(): { name: string; sid: string } {
  if (user) return user;
  const [, name, sid] = /"(.+)","(S-[\d-]+)"/.exec(run('whoami.exe', ['/user', '/fo', 'csv', '/nh'])) ?? [];
  if (!name || !sid) throw new Error('Windows does not say who this user is.');
  return (user = { name: name.toLowerCase(), sid });
}

/** `none` is for a file system without access lists, such as FAT. */
function accessTo(path: string): 'private' | 'shared' | 'none' {
  const entries =
    run('icacls.exe', [path])
      .toLowerCase()
      .match(/^.*:\(.*\)/gm) ?? [];
  if (entries.length === 0) return 'none';
  const isAsSetHere =
    entries.length === SYSTEM_ACCOUNTS.length + 1 &&
    entries.every((entry) => /:(\(oi\)\(ci\))?\(f\)$/.test(entry)) &&
    entries.some((entry) => entry.includes(` ${currentUser().name}:`));
  return isAsSetHere ? 'private' : 'shared';
}

function inheritsPrivacy(path: string): boolean {
  for (let at = path; at !== dirname(at); at = dirname(at)) if (folders.get(at)) return true;
  const parent = dirname(path);
  if (!folders.has(parent)) folders.set(parent, accessTo(parent) === 'private');
  return folders.get(parent)!;
}

/** Leaves a file, or a folder and all that is ever in it, to this user. */
export function restrictAccess(given: string): void {
  const path = resolve(given);
  try {
    if (inheritsPrivacy(path)) return;
    const isFolder = statSync(path).isDirectory();
    // Setting a folder's list visits every file in it, so that is done only once.
    if (accessTo(path) === 'shared') {
      const grants = [currentUser().sid, ...SYSTEM_ACCOUNTS].map(
        (sid) => `*${sid}:${isFolder ? '(OI)(CI)' : ''}F`,
      );
      run('icacls.exe', [path, '/inheritance:r', '/grant:r', ...grants, '/q']);
    }
    if (isFolder) folders.set(path, true);
  } catch (error) {
    throw new Error(
      `Windows did not let Viewbox keep ${path} from other users. Choose a folder of your own.`,
      {
        cause: error,
      },
    );
  }
}
