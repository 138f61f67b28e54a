import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { stationOrigin } from '#app/contract/station-address';

export interface WindowArguments {
  library: string | undefined;
  /** The address of another station to show. */
  station?: string | undefined;
  /** Absolute. */
  paths: string[];
  /** `viewbox:` links, unchecked. `--study` and `--accession` are given as links too. */
  links: string[];
}

const isLink = (text: string): boolean => /^viewbox:/i.test(text);
/** A desktop hands files over as URLs. */
const pathOf = (text: string): string => (text.startsWith('file:///') ? fileURLToPath(text) : text);

/**
 * Reads `[--library DIR] [--station ADDRESS] [--study UID] [--accession N] [LINK | PATH…]` among Chromium's own switches.
 * `withRoot` says that the first plain argument is the app's folder, as it is when the app is not packaged.
 */
export function parseArguments(argv: string[], withRoot: boolean, cwd: string): WindowArguments {
  const plain: string[] = [];
  const links: string[] = [];
  let library: string | undefined;
  let station: string | undefined;
  for (let i = 0; i < argv.length; i++) {
    const argument = argv[i]!;
    if (argument === '--') {
      plain.push(...argv.slice(i + 1));
      break;
    }
    const [, option, attached] = /^--(library|station|study|accession)(?:=(.*))?$/s.exec(argument) ?? [];
    if (option) {
      const value = attached ?? argv[++i] ?? '';
      if (option === 'station') station = stationOrigin(value);
      else if (option !== 'library') links.push(`viewbox://open?${option}=${encodeURIComponent(value)}`);
      else if (value) library = value;
      else throw new Error('--library needs a folder.');
    } else if (!argument.startsWith('-')) plain.push(argument);
  }
  const given = plain.slice(withRoot ? 1 : 0).filter(Boolean);
  return {
    library: library && resolve(cwd, library),
    station,
    paths: given.filter((text) => !isLink(text)).map((path) => resolve(cwd, pathOf(path))),
    links: [...links, ...given.filter(isLink)],
  };
}
