import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { buffer } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { peerWith } from '../../testing/sending';
import { findOnWeb } from '../qido';

export const signal = new AbortController().signal;

/** `handle` is given the response, and the request with its query parsed and its number. */
export async function server(handle, tls = undefined) {
  const requests = [];
  const listener = (request, response) => {
    const { pathname, searchParams } = new URL(request.url, 'http://localhost');
    requests.push(
      Object.assign(request, {
        path: pathname,
        query: Object.fromEntries(searchParams),
        number: requests.length + 1,
      }),
    );
    handle(response, request);
  };
  const http = (tls ? createSecureServer(tls, listener) : createServer(listener)).listen(0, '127.0.0.1');
  await once(http, 'listening');
  onTestFinished(() => http.close().closeAllConnections());
  const url = `http${tls ? 's' : ''}://127.0.0.1:${http.address().port}/web`;
  return { url, requests, peer: (fields = {}) => peerWith({ url, wadoUrl: `${url}?site=1`, ...fields }) };
}

export const reply = (response, status, type, body = '', headers = {}) =>
  response.writeHead(status, { 'content-type': type, ...headers }).end(body);
export const json = (response, value, status = 200, headers = {}) =>
  reply(response, status, 'application/dicom+json', JSON.stringify(value), headers);
export const PARTS = 'multipart/related; type="application/dicom"; boundary="b/1"';
export const parts = (bodies, header = '') =>
  Buffer.concat(
    [...bodies.flatMap((body) => [`--b/1\r\n${header}\r\n`, body, '\r\n']), '--b/1--'].map((one) =>
      Buffer.from(one),
    ),
  );

export const study = (n) => ({
  '0020000D': { vr: 'UI', Value: [`1.${n}`] },
  '00100020': { vr: 'LO', Value: [`P${n % 2}`] },
});
export const find = (peer, more = {}) =>
  findOnWeb(peer, { level: 'study', keys: { StudyInstanceUID: '' }, signal, ...more });

export async function fetched(fetch, peer, more = {}) {
  const files = [];
  const receive = async (file) => void files.push(await buffer(file));
  const target = { studyUid: '1.1', seriesUid: '1.2', instanceUid: '1.3' };
  return { files, error: await fetch(peer, target, { signal, receive, ...more }).catch((error) => error) };
}
