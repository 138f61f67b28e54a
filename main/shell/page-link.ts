import type { BrowserWindow } from 'electron';
import { z } from 'zod';
import { messageOf, RequestError } from '#app/base/errors';
import { CHANNEL } from '#app/contract/bridge';
import type { EventMessage } from '#app/contract/events';
import { PageMessage, type ShellEventMessage, type ShellMessage } from '#app/contract/shell';
import { PAGE_URL } from './protocol';

export type Answerer = (message: PageMessage) => Promise<unknown>;
export type Emit = (event: EventMessage | ShellEventMessage) => void;

const Batch = z.array(PageMessage);

async function replyTo(message: PageMessage, answer: Answerer): Promise<ShellMessage> {
  const { id } = message;
  try {
    return { type: 'reply', id, value: await answer(message) };
  } catch (error) {
    const kind = error instanceof RequestError ? error.kind : 'failed';
    return { type: 'failure', id, kind, message: messageOf(error) };
  }
}

/** Answers the window's own page, and nothing else. Returns the way to send it events. */
export function linkPage({ webContents }: BrowserWindow, answer: Answerer): Emit {
  const send = (message: ShellMessage): void => {
    if (!webContents.isDestroyed() && !webContents.isCrashed()) webContents.send(CHANNEL, message);
  };
  webContents.ipc.on(CHANNEL, ({ senderFrame }, batch: unknown) => {
    if (senderFrame !== webContents.mainFrame || senderFrame.url !== PAGE_URL) return;
    for (const message of Batch.safeParse(batch).data ?? []) void replyTo(message, answer).then(send);
  });
  return (event) => send({ type: 'event', event });
}
