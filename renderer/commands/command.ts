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

export interface Command {
  label: string;
  section: (typeof sections)[number];
  /** Whether a rule comes before it in menus. */
  startsGroup?: boolean;
  /** As `chordOf` writes them. The first is the one shown. */
  keys?: string[];
  icon?: LucideIcon;
  /** Whether holding the key down runs it again. */
  repeats?: boolean;
  enabled?(): boolean;
  /** For a toggle or a tool: whether it is on. */
  active?(): boolean;
  run(): unknown;
}
