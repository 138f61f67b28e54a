import { execFile, spawn, type ChildProcess } from 'node:child_process';
import { dirname, join } from 'node:path';

/** A script gets nothing else of this process's environment, which may hold a password. */
// prettier-ignore
const INHERITED = [
  'PATH', 'HOME', 'LANG', 'TZ', 'TMPDIR',
  'TEMP', 'TMP', 'SystemRoot', 'windir', 'ComSpec', 'PATHEXT', 'USERPROFILE',
];

const ofWindows = (program: string): string =>
  join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', program);

/** Starts an administrator's program in its own folder, with only its standard error piped. */
export function startScript(program: string, variables: Record<string, string>): ChildProcess {
  const inherited = Object.fromEntries(INHERITED.map((name) => [name, process.env[name]]));
  const isWindows = process.platform === 'win32';
  const start = (file: string, args: string[], own: Record<string, string>): ChildProcess =>
    spawn(file, args, {
      env: { ...inherited, ...own },
      cwd: dirname(program),
      detached: !isWindows,
      stdio: ['ignore', 'ignore', 'pipe'],
      windowsHide: true,
      windowsVerbatimArguments: args.length > 0,
    });
  if (!isWindows || !/\.(cmd|bat)$/i.test(program)) return start(program, [], variables);
  // A batch file reads a variable's text as commands, and a quote in that text undoes its quoting.
  const harmless = Object.entries(variables).map(([name, value]) => [
    name,
    value.replace(/["&|<>^%!()]/g, '_'),
  ]);
  // Only cmd.exe can run one. The path goes in a variable, so that a % in it is not expanded.
  return start(ofWindows('cmd.exe'), ['/d', '/v:off', '/s', '/c', '""%VIEWBOX_SCRIPT%""'], {
    ...Object.fromEntries(harmless),
    VIEWBOX_SCRIPT: program,
  });
}

/** Ends a script, and what it has started. */
export function stopScript(child: ChildProcess): void {
  // The ID of one that has ended may be another program's by now.
  const hasEnded = child.exitCode !== null || child.signalCode !== null;
  try {
    if (process.platform !== 'win32') process.kill(-child.pid!, 'SIGKILL');
    else if (!hasEnded)
      execFile(
        ofWindows('taskkill.exe'),
        ['/pid', String(child.pid), '/t', '/f'],
        { windowsHide: true },
        () => child.kill(),
      );
  } catch {
    // It has just ended by itself.
  }
}
