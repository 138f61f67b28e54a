import { Download } from 'lucide-react';
import type { ReactElement } from 'react';
import { shell } from '../../platform/shell';
import { transport } from '../../platform/transport';
import { Button } from '../../ui/components/Button';
import { attempt, toast } from '../../ui/components/toast';
import { ButtonRow } from '../../ui/settings/form';

const filters = [{ name: 'ZIP', extensions: ['zip'] }];

async function save(): Promise<void> {
  const { bytes } = await transport.request('support.bundle', {});
  if (await shell.request('shell.saveFile', { name: 'viewbox-support.zip', filters, bytes }))
    toast('Saved the support bundle.');
}

export function SupportBundle(): ReactElement {
  return (
    <ButtonRow note="Versions, settings, counts and the log, for whoever helps with a fault. It holds no names, IDs or passwords.">
      <Button icon={Download} onClick={() => void attempt('Could not save the support bundle', save)}>
        Save a support bundle…
      </Button>
    </ButtonRow>
  );
}
