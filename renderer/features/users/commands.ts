import { KeyRound, LogOut } from 'lucide-react';
import type { Command } from '../../commands/command';
import { useStanding } from '../../platform/access';
import { changePassword } from './forms';
import { signOut } from './sign-out';

const enabled = (): boolean => useStanding.getState().account !== null;

export const userCommands = {
  changePassword: {
    section: 'File',
    startsGroup: true,
    label: 'Change password…',
    icon: KeyRound,
    enabled,
    run: changePassword,
  },
  signOut: {
    section: 'File',
    label: 'Sign out',
    keys: ['Ctrl+Shift+L'],
    icon: LogOut,
    enabled,
    run: signOut,
  },
} satisfies Record<string, Command>;

declare module '../../commands/table' {
  interface CommandTables {
    user: typeof userCommands;
  }
}
