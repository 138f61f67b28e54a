import { messageOf } from '#app/base/errors';
import type { PageMessage, ShellEventMessage, ShellMessage, ShellRequestName } from '#app/contract/shell';
import { hasUnkept } from '../../platform/unkept';
import { EngineSocket } from './engine-socket';
import { monitorName, shellHandlers } from './shell-handlers';

const deliver = (message: ShellMessage): void => window.postMessage(message, location.origin);

async function answerHere({ id, name, input }: PageMessage, link: EngineSocket): Promise<void> {
  try {
    const ability = shellHandlers[name as ShellRequestName];
    if (!ability) throw new Error('This can be done only at the station itself.');
    deliver({ type: 'reply', id, value: await ability(input as never, link) });
  } catch (error) {
    deliver({ type: 'failure', id, kind: 'failed', message: messageOf(error) });
  }
}

/** Gives the page what the preload script gives it in the window. */
export function installBridge(): void {
  const link = new EngineSocket(deliver);
  window.viewbox = {
    send(messages) {
      for (const message of messages as PageMessage[])
        if (message.name.startsWith('shell.')) void answerHere(message, link);
        else link.send(message);
    },
    pathOf: () => '',
  };
  const emit = (event: ShellEventMessage): void => deliver({ type: 'event', event });
  addEventListener('hashchange', () => emit({ name: 'shell.waiting', payload: {} }));
  addEventListener('resize', () =>
    emit({ name: 'shell.monitorChanged', payload: { monitor: monitorName() } }),
  );
  addEventListener('beforeunload', (event) => hasUnkept() && event.preventDefault());
}
