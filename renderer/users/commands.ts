import { KeyRound, LogOut } from 'lucide-react';
import type { Command } from '../commands/command';
import { transport } from '../transport';
import { changePassword } from './forms';
import { useStanding } from './store';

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
    run: () => transport.request('users.signOut', {}),
  },
} satisfies Record<string, Command>;
