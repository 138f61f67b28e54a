import { flag, number, text } from '../../ui/settings/control';
import type { SettingsPage } from '../../ui/settings/section';
import { Access } from './Access';

export const settingsPage: SettingsPage = {
  name: 'Users',
  sections: [
    {
      title: 'Browser access',
      before: (shown) => <Access {...shown} />,
      fields: [
        {
          key: 'browser.enabled',
          label: 'Let users sign in from a browser',
          help: 'They get the worklist, the viewer, reports and film, as in this window.',
          control: flag,
          problem: ({ browser }) => browser?.error ?? '',
        },
        {
          key: 'browser.host',
          label: 'Accept browsers from',
          help: 'Other machines always get TLS.',
          control: { kind: 'host' },
        },
        { key: 'browser.port', label: 'Browser port', control: number() },
        {
          key: 'browser.tls',
          label: 'Encrypt with TLS on this machine too',
          help: 'TLS uses the certificate on the Station page. If there is none, Viewbox makes one.',
          control: flag,
        },
        {
          key: 'browser.exportFolder',
          label: 'Export folder',
          help: 'The only folder into which a browser may write ISO images, ZIPs and folders.',
          control: text,
        },
      ],
    },
  ],
};
