// A station that serves DICOMweb, and a plain client of it.
import { writeFileSync } from 'node:fs';
import { request as send } from 'node:http';
import { join } from 'node:path';
import { vi } from 'vitest';
import { attach } from '../support/attach.ts';
import { freePort, isListening } from '../support/peers';
import { serve, temporaryFolder } from '../support/viewbox';

export const passwordOf = (name) => `${name} pässword`;
export const basic = (name, password = passwordOf(name)) =>
  `Basic ${Buffer.from(`${name}:${password}`).toString('base64')}`;

/** It has the users `admin` and `ann`, a reader. `request` is the administrator's, as from a window. */
export async function startServed(settings = {}) {
  const library = temporaryFolder();
  const port = await freePort();
  writeFileSync(
    join(library, 'settings.json'),
    JSON.stringify({ ...settings, browser: { port, dicomweb: true } }),
  );
  const server = await serve(library);
  const request = await attach(library);
  const addUser = (name, role) =>
    request('users.add', { account: { name, role }, password: passwordOf(name) });
  await addUser('admin', 'administrator');
  await request('users.signIn', { name: 'admin', password: passwordOf('admin') });
  await addUser('ann', 'reader');
  await vi.waitUntil(() => isListening(port), { timeout: 30_000 });
  const set = (values) => request('settings.set', { values });
  const root = `http://127.0.0.1:${port}/dicom-web`;
  return { ...server, library, root, request, addUser, set, ask: clientOf(root, basic('ann')) };
}

function partsOf(body, type = '') {
  const boundary = /boundary=([^;]+)/.exec(type)?.[1];
  const pieces = boundary ? `\r\n${body.toString('latin1')}`.split(`\r\n--${boundary}`).slice(1, -1) : [];
  return pieces.map((piece) => ({
    type: /Content-Type: (.*)/.exec(piece)[1],
    bytes: Buffer.from(piece.slice(piece.indexOf('\r\n\r\n') + 4), 'latin1'),
  }));
}

/** Unlike `fetch`, it adds no headers, and gives what came of a response that broke off. */
export const clientOf =
  (root, authorization) =>
  (path, { body = undefined, method = body ? 'POST' : 'GET', ...given } = {}) =>
    new Promise((resolve, reject) => {
      const headers = Object.fromEntries(
        Object.entries({ authorization, ...given }).filter(([, value]) => value),
      );
      const url = path.startsWith('http') ? path : root + path;
      const call = send(url, { method, headers, agent: false }, (response) => {
        const chunks = [];
        response.on('data', (chunk) => chunks.push(chunk)).on('error', () => {});
        response.on('close', () => {
          const { statusCode: status, headers, complete } = response;
          const bytes = Buffer.concat(chunks);
          const parts = partsOf(bytes, headers['content-type']);
          resolve({ status, headers, complete, bytes, parts, json: () => JSON.parse(bytes) });
        });
      });
      call.on('error', reject).end(body);
    });

export const multipart = (files, ending = '--edge--\r\n') => ({
  'content-type': 'multipart/related; type=application/dicom; boundary=edge',
  body: Buffer.concat(
    [
      ...files.flatMap((file) => ['--edge\r\nContent-Type: application/dicom\r\n\r\n', file, '\r\n']),
      ending,
    ].map((piece) => Buffer.from(piece)),
  ),
});
