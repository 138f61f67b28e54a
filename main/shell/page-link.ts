import { MessageChannelMain, type BrowserWindow, type MessagePortMain } from 'electron';
import { PORT_CHANNEL } from '#app/contract/bridge';
import type { EventMessage } from '#app/contract/events';
import { PageMessage, type ShellEventMessage, type ShellMessage } from '#app/contract/shell';
import { messageOf, RequestError } from '#app/contract/transport';
import { PAGE_URL } from './protocol';

export type Answerer = (name: string, input: unknown) => Promise<unknown>;
export type Emit = (event: EventMessage | ShellEventMessage) => void;

async function replyTo(
  { id, name, input }: PageMessage,
  answer: Answerer,
  port: MessagePortMain,
): Promise<void> {
  try {
    port.postMessage({ type: 'reply', id, value: await answer(name, input) } satisfies ShellMessage);
  } catch (error) {
    const kind = error instanceof RequestError ? error.kind : 'failed';
    port.postMessage({ type: 'failure', id, kind, message: messageOf(error) } satisfies ShellMessage);
  }
}

/** Hands the window's own page, and nothing else, a port for requests and events each time it loads. */
export function linkPage(window: BrowserWindow, answer: Answerer): Emit {
  let current: MessagePortMain | undefined;
  const { webContents } = window;
  webContents.ipc.on(PORT_CHANNEL, ({ senderFrame }) => {
    if (senderFrame !== webContents.mainFrame || senderFrame.url !== PAGE_URL) return;
    const { port1, port2 } = new MessageChannelMain();
    current?.close();
    current = port1;
    port1.on('message', ({ data }) => {
      const message = PageMessage.safeParse(data);
      if (message.success) void replyTo(message.data, answer, port1);
    });
    port1.start();
    senderFrame.postMessage(PORT_CHANNEL, null, [port2]);
  });
  return (event) => current?.postMessage({ type: 'event', event } satisfies ShellMessage);
}
