import type { IncomingMessage, ServerResponse } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { MAX_PARCEL_BYTES } from '#app/contract/browser';
import { openParcel, wrapParcel } from '#app/contract/parcel';
import { isRequest, type BrowserChannel } from './socket-channel';

/** Answers one request of a page in the name of its socket. */
export async function serveParcel(
  request: IncomingMessage,
  response: ServerResponse,
  channel: BrowserChannel,
): Promise<void> {
  if (!(Number(request.headers['content-length']) <= MAX_PARCEL_BYTES))
    return void response.writeHead(413, { Connection: 'close' }).end();
  const message = await buffer(request)
    .then(openParcel)
    .catch(() => undefined);
  if (!isRequest(message)) return void response.writeHead(400).end();
  const answer = wrapParcel(await channel.ask(message));
  response.writeHead(200, { 'Content-Type': 'application/octet-stream', 'Content-Encoding': 'gzip' });
  await pipeline(answer, createGzip({ level: 1 }), response);
}
