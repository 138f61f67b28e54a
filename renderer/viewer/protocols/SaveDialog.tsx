import { useState, type ReactElement } from 'react';
import { MAX_STEPS, stepsOf, withSteps } from '#app/view/hanging/protocol';
import { protocolFrom } from '#app/view/hanging/record';
import type { ViewerStudy } from '#app/view/study';
import { ActionDialog } from '../../ui/components/ActionDialog';
import { showDialog } from '../../ui/components/Dialog';
import { toast } from '../../ui/components/toast';
import { arrangementAsStep, toHang } from '../hanging';
import { protocolOf } from '../steps';
import { updateTab } from '../store';
import { isStockName, savedProtocols, saveProtocol } from './saved';

interface Props {
  tabId: string;
  own: ViewerStudy;
  onClose(): void;
}

function SaveDialog({ tabId, own, onClose }: Props): ReactElement {
  const [text, setText] = useState('');
  const name = text.trim();
  const protocol = protocolFrom(name, toHang(own), arrangementAsStep(tabId, own));
  const save = async (): Promise<void> => {
    if (!(await saveProtocol(protocol))) return;
    updateTab(tabId, { step: { protocol: name, index: 0 }, automatic: false });
    onClose();
  };
  const parts = protocol.bodyParts.length > 0 ? ` of ${protocol.bodyParts.join(' or ').toLowerCase()}` : '';
  return (
    <ActionDialog
      title="Save this arrangement"
      description={`${protocol.modalities.join(' and ')} studies${parts} that have such series will open like this.`}
      action={savedProtocols().some((one) => one.name === name) ? 'Replace' : 'Save'}
      disabled={!name || isStockName(name)}
      problem={isStockName(name) ? 'A stock protocol has this name.' : ''}
      isForm
      onAction={save}
      onClose={onClose}
    >
      <input
        className="full-width"
        aria-label="Name"
        placeholder="Name"
        maxLength={64}
        value={text}
        onChange={(event) => setText(event.target.value)}
      />
    </ActionDialog>
  );
}

export const askToSaveArrangement = (tabId: string, own: ViewerStudy): void =>
  showDialog((close) => <SaveDialog tabId={tabId} own={own} onClose={close} />);

/** To the reader's own protocol that the tab was last hung by. */
export async function addArrangementAsStep(tabId: string, own: ViewerStudy): Promise<void> {
  const protocol = protocolOf(tabId)!;
  const steps = [...stepsOf(protocol), arrangementAsStep(tabId, own)];
  if (steps.length > MAX_STEPS)
    return void toast(`A protocol can have ${MAX_STEPS} steps.`, { tone: 'warning' });
  if (!(await saveProtocol(withSteps(protocol, steps)))) return;
  updateTab(tabId, { step: { protocol: protocol.name, index: steps.length - 1 } });
  toast(`Added step ${steps.length} to “${protocol.name}”.`);
}
