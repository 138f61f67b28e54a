import type { ReactElement } from 'react';
import { transport } from '../../platform/transport';
import { Button } from '../../ui/components/Button';
import { attempt } from '../../ui/components/toast';
import { flag, text } from '../../ui/settings/control';
import type { Section, SettingsPage, Shown } from '../../ui/settings/section';

function LastBackup({ values, status }: Shown): ReactElement {
  const { running = false, last, error } = status?.backup ?? {};
  const when =
    last && new Date(last.at).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
  return (
    <div className="setting">
      <div>
        Last backup
        <p className="muted selectable" role="status">
          {running ? 'Backing up…' : last ? `${when}, in ${last.folder}` : 'None has been made.'}
        </p>
        {!running && error && <p className="problem">{error}</p>}
      </div>
      <div className="setting-control">
        <Button
          disabled={running || !values.backup.folder}
          title={values.backup.folder ? undefined : 'Name a folder first.'}
          onClick={() => void attempt('Could not back up', () => transport.request('backup.now', {}))}
        >
          Back up now
        </Button>
      </div>
    </div>
  );
}

const section: Section = {
  title: 'Backup',
  fields: [
    {
      key: 'backup.folder',
      label: 'Backup folder',
      help: 'An empty folder on another disk. The copy is not encrypted.',
      control: text,
    },
    {
      key: 'backup.daily',
      label: 'Back up every day',
      help: 'Work goes on meanwhile, and only what is new is copied.',
      control: flag,
    },
    {
      key: 'backup.at',
      label: 'Time of day',
      help: 'A backup that was missed is made at the next start.',
      control: text,
    },
  ],
  after: (shown) => <LastBackup {...shown} />,
};

export const settingsPage: SettingsPage = { name: 'Library', sections: [section] };
