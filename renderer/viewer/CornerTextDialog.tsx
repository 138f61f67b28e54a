import { useState, type ReactElement } from 'react';
import { cornerItemNames, cornerItems, cornerItemsFor } from '#app/view/corner-text';
import { transport } from '../platform/transport';
import { ActionDialog } from '../ui/components/ActionDialog';
import { Button } from '../ui/components/Button';
import { showDialog } from '../ui/components/Dialog';
import { Tick } from '../ui/components/Tick';
import { attempt } from '../ui/components/toast';
import { useViewerSettings } from './settings';

function CornerTextDialog({ modality, onClose }: { modality: string; onClose(): void }): ReactElement {
  const choices = useViewerSettings((settings) => settings.cornerText);
  const [items, setItems] = useState(cornerItemsFor(modality, choices));
  const save = (): unknown =>
    attempt('Could not save the corner text', async () => {
      const next = [...choices.filter((one) => one.modality !== modality), { modality, items }];
      await transport.request('settings.set', { values: { 'viewer.cornerText': next } });
      onClose();
    });
  return (
    <ActionDialog
      title={`Corner text of ${modality || 'these'} images`}
      description="Each stands at the top right, if the image states it. The patient, date, series, window and warnings always show."
      action="Save"
      aside={<Button onClick={() => setItems(cornerItemsFor(modality, []))}>Usual text</Button>}
      className="two-columns"
      isForm
      onAction={save}
      onClose={onClose}
    >
      {cornerItemNames.map((name) => (
        <Tick
          key={name}
          checked={items.includes(name)}
          onChange={(on) => setItems(on ? [...items, name] : items.filter((other) => other !== name))}
        >
          {cornerItems[name].label}
        </Tick>
      ))}
    </ActionDialog>
  );
}

export const chooseCornerText = (modality: string): void =>
  showDialog((close) => <CornerTextDialog modality={modality} onClose={close} />);
