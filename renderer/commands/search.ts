import type { Command } from './command';

const plain = (text: string): string => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();

/** Those with every word in their label or section. Labels that start with the text come first, then labels that hold it all. */
export function searchCommands<T extends Pick<Command, 'label' | 'section'>>(
  commands: readonly T[],
  text: string,
): T[] {
  const wanted = plain(text).trim();
  const holdsAll = (within: string): boolean =>
    wanted.split(/\s+/).every((word) => plain(within).includes(word));
  const rank = ({ label }: T): number => (plain(label).startsWith(wanted) ? 0 : holdsAll(label) ? 1 : 2);
  return commands
    .filter(({ label, section }) => holdsAll(`${label} ${section}`))
    .sort((a, b) => rank(a) - rank(b));
}
