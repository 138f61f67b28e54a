import type { LucideIcon } from 'lucide-react';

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
  enabled?(): boolean;
  /** A sentence that says why it is not enabled, on its own screen. With one, its key says so too. */
  whyNot?: string | (() => string | undefined);
  /** For a toggle or a tool: whether it is on. */
  active?(): boolean;
  run(): unknown;
}

const OUTSIDE_VIEWER: Command['section'][] = ['File', 'Go', 'Film', 'Help'];

/** Undefined for a command that may run anywhere. */
export const screenOf = ({ screen, section, enabled }: Command): CommandScreen | undefined =>
  screen ?? (enabled && !OUTSIDE_VIEWER.includes(section) ? 'viewer' : undefined);
