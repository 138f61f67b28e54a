import { file, flag, number, text } from '../../ui/settings/control';
import type { SettingsPage } from '../../ui/settings/section';
import { AuditTrail } from './AuditTrail';
import { OwnSettings } from './OwnSettings';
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

export const ownPage: SettingsPage = {
  name: 'Reading',
  sections: [
    { title: 'Your own settings', personal: true, before: ({ values }) => <OwnSettings values={values} /> },
  ],
};

export const auditPage: SettingsPage = {
  name: 'Audit trail',
  needs: 'audit.search',
  sections: [{ title: 'Audit trail', before: () => <AuditTrail /> }],
};

export const syslogPage: SettingsPage = {
  name: 'Syslog',
  needs: 'audit.search',
  sections: [
    {
      title: 'Syslog collector',
      fields: [
        { key: 'audit.host', label: 'Collector’s address', control: text },
        { key: 'audit.port', label: 'Collector’s port', control: number() },
        {
          key: 'audit.trustedFile',
          label: 'Certificates to trust',
          help: 'Empty stands for the system’s.',
          control: file,
        },
        {
          key: 'audit.certificateName',
          label: 'Name in its certificate',
          help: 'Empty stands for its address.',
          control: text,
        },
        {
          key: 'audit.showCertificate',
          label: 'Show the station’s certificate',
          help: 'For a collector that demands one.',
          control: flag,
        },
        {
          key: 'audit.enabled',
          label: 'Send the audit trail',
          help: 'As DICOM audit messages over TLS, beginning with the oldest entry that has not been sent.',
          control: flag,
          problem: ({ auditFault = '' }) => auditFault,
        },
      ],
    },
  ],
};
