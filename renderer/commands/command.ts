import type { LucideIcon } from 'lucide-react';
import type { RequestName } from '#app/contract/requests';

export const sections = [
  'File',
  'Go',
  'Image',
  'View',
  'Layout',
  'Volume',
  'Cine',
  'Window level',
  'Tools',
  'Measure',
  'Report',
  'Film',
  'Help',
] as const;

/** Commands of different screens are never enabled together, so they can share a key. */
export type CommandScreen = 'viewer' | 'film';

export interface Command {
  label: string;
  section: (typeof sections)[number];
  /** The only screen that it is enabled on, where `screenOf` cannot tell from its section. */
  screen?: CommandScreen;
  /** Whether a rule comes before it in menus. */
  startsGroup?: boolean;
  /** As `chordOf` writes them. The first is the one shown. */
  keys?: string[];
  icon?: LucideIcon;
  /** Whether holding the key down runs it again. */
  repeats?: boolean;
  /** For one that needs the station's files or windows, or else a browser. */
  only?: 'window' | 'browser';
  /** It is not offered to a user who may not make this request. */
  needs?: RequestName;
  enabled?(): boolean;
  /** A sentence that says why it is not enabled, on its own screen. With one, its key says so too. */
  whyNot?: string | (() => string | undefined);
  /** For a toggle or a tool: whether it is on. */
  active?(): boolean;
  run(): unknown;
}

/** Gives `needs` to all of a table's commands but those named. */
export const needing = (
  needs: RequestName,
  table: Record<string, Command>,
  ...except: string[]
): Record<string, Command> =>
  Object.fromEntries(
    Object.entries(table).map(([id, command]) => [id, except.includes(id) ? command : { needs, ...command }]),
  );

const OUTSIDE_VIEWER: Command['section'][] = ['File', 'Go', 'Film', 'Help'];

/** Undefined for a command that may run anywhere. */
export const screenOf = ({ screen, section, enabled }: Command): CommandScreen | undefined =>
  screen ?? (enabled && !OUTSIDE_VIEWER.includes(section) ? 'viewer' : undefined);
