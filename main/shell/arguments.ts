import { resolve } from 'node:path';

export interface WindowArguments {
  library: string | undefined;
  /** Absolute. */
  paths: string[];
}

/**
 * Reads `[--library DIR] [PATH…]` among Chromium's own switches. `withRoot` says that the first plain
 * argument is the app's folder, as it is when the app is not packaged.
 */
export function parseArguments(argv: string[], withRoot: boolean, cwd: string): WindowArguments {
  const plain: string[] = [];
  let library: string | undefined;
  for (let i = 0; i < argv.length; i++) {
    const argument = argv[i]!;
    if (argument === '--') {
      plain.push(...argv.slice(i + 1));
      break;
    }
    if (argument === '--library' || argument.startsWith('--library=')) {
      library = argument === '--library' ? argv[++i] : argument.slice('--library='.length);
      if (!library) throw new Error('--library needs a folder.');
    } else if (!argument.startsWith('-')) plain.push(argument);
  }
  return {
    library: library && resolve(cwd, library),
    paths: plain
      .slice(withRoot ? 1 : 0)
      .filter(Boolean)
      .map((path) => resolve(cwd, path)),
  };
}
