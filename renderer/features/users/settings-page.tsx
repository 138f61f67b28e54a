import { number } from '../../ui/settings/control';
import type { SettingsPage } from '../../ui/settings/section';
import { AuditTrail } from './AuditTrail';
import { UserList } from './UserList';

export const settingsPage: SettingsPage = {
  name: 'Users',
  sections: [
    {
      title: 'Users',
      before: () => <UserList />,
      fields: [
        {
          key: 'users.idleMinutes',
          label: 'Sign out when idle for',
          help: '0 never does. Unsaved markup and reports are kept.',
          control: number('min'),
        },
      ],
    },
  ],
};

export const auditPage: SettingsPage = {
  name: 'Audit trail',
  needs: 'audit.search',
  sections: [{ title: 'Audit trail', before: () => <AuditTrail /> }],
};
