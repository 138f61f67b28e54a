import { Save, Trash2 } from 'lucide-react';
import { useState, type ReactElement } from 'react';
import type { Protocol } from '#app/view/hanging/protocol';
import { stockProtocols } from '#app/view/hanging/stock';
import type { ViewerStudy } from '#app/view/study';
import type { Command } from '../commands/command';
import { transport } from '../platform/transport';
import { Button } from '../ui/components/Button';
import { Dialog, showDialog } from '../ui/components/Dialog';
import type { MenuEntry } from '../ui/components/Menu';
import { attempt, toast } from '../ui/components/toast';
import { applyHanging, arrangementAsProtocol, hangingsOf } from './hanging';
import { useViewerSettings } from './settings';
import { tabState, updateTab } from './store';

const store = (protocols: Protocol[]): Promise<unknown> =>
  attempt('Could not save the hanging protocols', () =>
    transport.request('settings.set', { values: { 'viewer.protocols': protocols } }),
  );

const savedBesides = (name: string): Protocol[] =>
  useViewerSettings.getState().protocols.filter((one) => one.name !== name);

function SaveDialog({
  tabId,
  own,
  onClose,
}: {
  tabId: string;
  own: ViewerStudy;
  onClose(): void;
}): ReactElement {
  const [text, setText] = useState('');
  const name = text.trim();
  const protocol = arrangementAsProtocol(tabId, own, name);
  const isStock = stockProtocols.some((one) => one.name === name);
  const replaces = useViewerSettings(({ protocols }) => protocols.some((one) => one.name === name));
  const save = async (): Promise<void> => {
    if (!(await store([protocol, ...savedBesides(name)]))) return;
    updateTab(tabId, { protocol: name, automatic: false });
    onClose();
  };
  const parts = protocol.bodyParts.length > 0 ? ` of ${protocol.bodyParts.join(' or ').toLowerCase()}` : '';
  return (
    <Dialog
      title="Save this arrangement"
      description={`${protocol.modalities.join(' and ')} studies${parts} that have such series will open like this.`}
      onClose={onClose}
      footer={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button variant="primary" type="submit" form="protocol-name" disabled={!name || isStock}>
            {replaces ? 'Replace' : 'Save'}
          </Button>
        </>
      }
    >
      <form
        id="protocol-name"
        onSubmit={(event) => {
          event.preventDefault();
          void save();
        }}
      >
        <input
          className="full-width"
          aria-label="Name"
          placeholder="Name"
          maxLength={64}
          value={text}
          onChange={(event) => setText(event.target.value)}
        />
        {isStock && <p className="muted">A stock protocol has this name.</p>}
      </form>
    </Dialog>
  );
}

export const askToSaveArrangement = (tabId: string, own: ViewerStudy): void =>
  showDialog((close) => <SaveDialog tabId={tabId} own={own} onClose={close} />);

async function remove(protocol: Protocol): Promise<void> {
  const undo = { label: 'Undo', run: () => store([protocol, ...savedBesides(protocol.name)]) };
  if (await store(savedBesides(protocol.name))) toast(`Removed “${protocol.name}”.`, { action: undo });
}

const offered = (tabId: string, own: ViewerStudy): ReturnType<typeof hangingsOf> =>
  hangingsOf(tabId, own).filter(({ misfit }) => misfit !== 'other modality');

/** For the palette: those that can hang something. */
export const protocolCommands = (tabId: string, own: ViewerStudy): Command[] =>
  offered(tabId, own)
    .filter(({ filled }) => filled.some(Boolean))
    .map((hanging) => ({
      section: 'Layout',
      label: `Hanging protocol: ${hanging.protocol.name}${hanging.misfit ? ` (${hanging.misfit})` : ''}`,
      run: () => applyHanging(tabId, hanging),
    }));

/** The protocols for the study's modality. One that does not fit says why, and hangs what it can. */
export function protocolMenu(tabId: string, own: ViewerStudy): MenuEntry[] {
  const hangings = offered(tabId, own);
  const saved = hangings.map(({ protocol }) => protocol).filter((one) => !stockProtocols.includes(one));
  return [
    ...hangings.map((hanging) => ({
      label: hanging.protocol.name,
      shortcut: hanging.misfit,
      checked: hanging.protocol.name === tabState(tabId).protocol,
      disabled: !hanging.filled.some(Boolean),
      run: () => applyHanging(tabId, hanging),
    })),
    { label: 'Save this arrangement…', icon: Save, run: () => askToSaveArrangement(tabId, own) },
    ...saved.map((one) => ({ label: `Remove “${one.name}”`, icon: Trash2, run: () => remove(one) })),
  ];
}
