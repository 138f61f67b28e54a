import { flag, number, text } from '../../ui/settings/control';
import type { SettingsPage } from '../../ui/settings/section';

export const settingsPage: SettingsPage = {
  name: 'Users',
  sections: [
    {
      title: 'Browser access',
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
          help: 'Other machines need TLS.',
          control: { kind: 'host' },
        },
        { key: 'browser.port', label: 'Browser port', control: number() },
        {
          key: 'browser.tls',
          label: 'Encrypt with TLS',
          help: 'It uses this station’s certificate, on the Station page.',
          control: flag,
        },
        {
          key: 'browser.exportFolder',
          label: 'Export folder',
          help: 'The only folder into which a browser may write ISO images, ZIPs and folders.',
          control: text,
        },
      ],
      after: ({ status }) =>
        status?.browser?.url && <p className="muted selectable">Running at {status.browser.url}</p>,
    },
  ],
};
