import { PenLine, SkipForward } from 'lucide-react';
import type { Command } from '../../commands/command';
import { inBrowser } from '../../platform/in-browser';
import { shownLibraryTab } from './list';
import { signAndOpenNext, skipToNext, type SignReport } from './loop';

const inList = {
  section: 'Report',
  enabled: () => shownLibraryTab() !== undefined,
  whyNot: 'Only the library’s studies are on the reading list. Import this one first.',
} satisfies Partial<Command>;

export const readingCommands = (signReport: SignReport): Record<'signAndNext' | 'skipToNext', Command> => ({
  signAndNext: {
    ...inList,
    startsGroup: true,
    label: 'Sign and open the next study',
    keys: ['Ctrl+Enter'],
    icon: PenLine,
    run: () => signAndOpenNext(signReport),
  },
  skipToNext: {
    ...inList,
    label: 'Skip to the next study',
    keys: [inBrowser ? 'F8' : 'Ctrl+N'],
    icon: SkipForward,
    run: skipToNext,
  },
});

declare module '../../commands/table' {
  interface CommandTables {
    reading: ReturnType<typeof readingCommands>;
  }
}
