import { flag, words } from '../../ui/settings/control';
import { ButtonRow } from '../../ui/settings/form';
import type { SettingsPage } from '../../ui/settings/section';
import { TokenList } from './TokenList';

export const settingsPage: SettingsPage = {
  name: 'DICOMweb',
  needs: 'tokens.list',
  sections: [
    {
      title: 'DICOMweb server',
      fields: [
        {
          key: 'browser.dicomweb',
          label: 'Serve DICOMweb',
          help: 'Lets programs such as OHIF and 3D Slicer search, retrieve and store as a user. It shares the browser’s address, port and TLS.',
          control: flag,
          problem: ({ browser }) => browser?.error ?? '',
        },
        {
          key: 'browser.dicomwebOrigins',
          label: 'Web pages that may call',
          help: 'Their origins, with commas between, such as https://ohif.example:3000. Other programs need none.',
          control: words,
        },
      ],
      after: ({ status }) =>
        status?.browser?.dicomwebUrl && (
          <ButtonRow note="Its address">
            <span className="selectable">{status.browser.dicomwebUrl}</span>
          </ButtonRow>
        ),
    },
    { title: 'Tokens', before: () => <TokenList /> },
  ],
};
