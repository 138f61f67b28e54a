import { Reply, Send } from 'lucide-react';
import { uidOf } from '#app/volume/image-name';
import type { Command } from '../../../commands/command';
import { activeDisplayed, activeViewport, ownStudyOf } from '../../../viewer/api';
import { canSendBack } from '../../../worklist/differences';
import { onceRecalled } from '../../../worklist/RecallDialog';
import { sendBack } from './send-back';
import { showSend } from './SendDialog';

function shownUid(): string | undefined {
  const { documentUid, image } = activeViewport() ?? {};
  const shown = activeDisplayed()?.image ?? image;
  return image?.derived ? undefined : (documentUid ?? (shown && uidOf(shown)));
}

function sendSeries(): void {
  const { study, stack, documentUid } = activeViewport()!;
  const series =
    stack?.series ??
    [...study.others, ...study.stacks.map((one) => one.series)].find(({ instances }) =>
      instances.some(({ uid }) => uid === documentUid),
    );
  showSend([study.row], series?.instances.map(({ uid }) => uid) ?? []);
}

const onShown = { section: 'File', enabled: () => shownUid() !== undefined } as const;

export const sendCommands = {
  sendStudy: {
    section: 'File',
    startsGroup: true,
    label: 'Send the study…',
    keys: ['Ctrl+E'],
    icon: Send,
    enabled: () => ownStudyOf() !== undefined,
    run: () => onceRecalled([ownStudyOf()!.row], showSend),
  },
  sendSeries: { ...onShown, label: 'Send this series…', run: sendSeries },
  sendImage: {
    ...onShown,
    label: 'Send this image…',
    run: () => showSend([activeViewport()!.study.row], [shownUid()!]),
  },
  sendBack: {
    section: 'File',
    label: 'Send new objects back to the source',
    keys: ['Ctrl+Shift+E'],
    icon: Reply,
    whyNot: () => ownStudyOf() && 'The study has no new objects, or did not come from a node.',
    enabled: () => {
      const study = ownStudyOf();
      return study !== undefined && canSendBack(study.row);
    },
    run: () => sendBack(ownStudyOf()!.row),
  },
} satisfies Record<string, Command>;

declare module '../../../commands/table' {
  interface CommandTables {
    send: typeof sendCommands;
  }
}
