import { Link } from 'lucide-react';
import type { Command } from '../../commands/command';
import { attempt, toast } from '../../ui/components/toast';
import { useNavigation } from '../../ui/navigation';
import type { StudyActions } from '../../worklist/extensions';
import { inBrowser } from '../../platform/in-browser';
import { LIBRARY } from '#app/contract/studies';
import { askForStation } from './connect';

async function copyLink(uid: string): Promise<void> {
  await navigator.clipboard.writeText(`${location.origin}/#study=${encodeURIComponent(uid)}`);
  toast('Copied a link to the study. Whoever follows it must sign in.');
}

const shownUid = (): string | undefined => {
  const { tabs, activeTab } = useNavigation.getState();
  return tabs.find(({ id }) => id === activeTab)?.study.uid;
};

export const webCommands = {
  connect: { section: 'File', label: 'Connect to a station…', only: 'window', run: askForStation },
  copyLink: {
    section: 'File',
    label: 'Copy a link to this study',
    only: 'browser',
    enabled: (): boolean => shownUid() !== undefined,
    run: () => copyLink(shownUid()!),
  },
} satisfies Record<string, Command>;

export const linkAction: StudyActions = (rows, { source, uid }) =>
  inBrowser && source === LIBRARY && rows.length === 1
    ? [{ label: 'Copy link', icon: Link, run: () => attempt('Could not copy the link', () => copyLink(uid)) }]
    : [];

declare module '../../commands/table' {
  interface CommandTables {
    web: typeof webCommands;
  }
}
