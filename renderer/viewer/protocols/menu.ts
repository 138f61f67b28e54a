import { ListPlus, Trash2 } from 'lucide-react';
import type { ViewerStudy } from '#app/view/study';
import type { Command } from '../../commands/command';
import { menuActionOf } from '../../commands/table';
import type { MenuEntry } from '../../ui/components/Menu';
import { hangingsOf } from '../hanging';
import { applyProtocol, protocolOf } from '../steps';
import { removeProtocol, savedProtocols } from './saved';
import { addArrangementAsStep } from './SaveDialog';

/** For the palette: those that can hang something. */
export const protocolCommands = (tabId: string, own: ViewerStudy): Command[] =>
  [...hangingsOf(tabId, own)]
    .filter(({ filled }) => filled.some(Boolean))
    .map(({ protocol, misfit }) => ({
      section: 'Layout',
      label: `Hanging protocol: ${protocol.name}${misfit ? ` (${misfit})` : ''}`,
      run: () => applyProtocol(tabId, own, protocol),
    }));

/** The protocols for the study's modality. One that does not fit says why, and hangs what it can. */
export function protocolMenu(tabId: string, own: ViewerStudy): MenuEntry[] {
  const [hangings, current] = [[...hangingsOf(tabId, own)], protocolOf(tabId)];
  const saved = hangings.map(({ protocol }) => protocol).filter((one) => savedProtocols().includes(one));
  return [
    ...hangings.map(({ protocol, misfit, filled }) => ({
      label: protocol.name,
      shortcut: misfit,
      checked: protocol === current,
      disabled: !filled.some(Boolean),
      run: () => applyProtocol(tabId, own, protocol),
    })),
    'separator',
    ...(['nextStep', 'compareWithPrior', 'earlierLayout', 'laterLayout'] as const).map(menuActionOf),
    'separator',
    menuActionOf('saveArrangement'),
    ...saved
      .filter((one) => one === current)
      .map(({ name }) => ({
        label: `Add this arrangement to “${name}” as a step`,
        icon: ListPlus,
        needs: 'settings.set' as const,
        run: () => addArrangementAsStep(tabId, own),
      })),
    menuActionOf('editProtocols'),
    ...saved.map((one) => ({
      label: `Remove “${one.name}”`,
      icon: Trash2,
      needs: 'settings.set' as const,
      run: () => removeProtocol(one),
    })),
  ];
}
