import { Download, Upload } from 'lucide-react';
import type { ReactElement } from 'react';
import type { Settings } from '#app/contract/settings';
import { changesIn, settingsFileOf } from '#app/contract/settings-file';
import { count } from '../../platform/count';
import { shell } from '../../platform/shell';
import { transport } from '../../platform/transport';
import { Button } from '../../ui/components/Button';
import { confirm } from '../../ui/components/confirm';
import { attempt, toast } from '../../ui/components/toast';
import { ButtonRow } from '../../ui/settings/form';

const filters = [{ name: 'Viewbox settings', extensions: ['json'] }];

const ofStation = (): Promise<Settings> => transport.request('settings.get', { station: true });

async function exportAll(): Promise<void> {
  const bytes = new TextEncoder().encode(settingsFileOf(await ofStation()));
  if (await shell.request('shell.saveFile', { name: 'viewbox-settings.json', filters, bytes }))
    toast('Saved the settings.');
}

async function importAll(): Promise<void> {
  const file = await shell.request('shell.readFile', { title: 'Import settings', filters });
  if (!file) return;
  const values = changesIn(file.bytes, await ofStation());
  const keys = Object.keys(values);
  if (keys.length === 0) return toast('The file has the settings that are in use.');
  const title = `Replace ${count(keys.length, 'setting')}?`;
  if (!(await confirm({ title, message: keys.join(', '), action: 'Import' }))) return;
  await transport.request('settings.set', { values, station: true });
  toast(`Imported ${count(keys.length, 'setting')}.`);
}

export function SettingsFile(): ReactElement {
  return (
    <ButtonRow note="Every setting in one file, for a backup or another station. Users, their own settings and passwords are not in it.">
      <Button icon={Download} onClick={() => void attempt('Could not export', exportAll)}>
        Export…
      </Button>
      <Button icon={Upload} onClick={() => void attempt('Nothing was imported', importAll)}>
        Import…
      </Button>
    </ButtonRow>
  );
}
