import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { get } from 'node:https';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { freePort, LOOPBACK, runTool } from '../support/peers';
import { newStation } from '../support/station';
import { temporaryFolder } from '../support/viewbox';
import { addUsers, runAs } from './support';

test('the DICOM and HL7 ports are not moved to where they cannot open', async () => {
  await using other = createServer().listen(0, LOOPBACK);
  await once(other, 'listening');
  const station = await newStation();
  const { request } = await station.serve();
  const set = (values) => request('settings.set', { values });
  await set({ 'hl7.enabled': true, 'hl7.port': await freePort() });
  for (const key of ['station.port', 'hl7.port'])
    await expect(set({ [key]: other.address().port })).rejects.toThrow('in use by another program');
  await expect(set({ 'station.tls': 'on' })).rejects.toThrow('TLS needs');
  expect((await runTool('echoscu', '-aec', 'VIEWBOX', LOOPBACK, station.port)).status).toBe(0);
});

function newPair() {
  const folder = temporaryFolder();
  const [key, cert] = [join(folder, 'key.pem'), join(folder, 'cert.pem')];
  const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=station -addext subjectAltName=IP:${LOOPBACK}`;
  execFileSync('openssl', [...request.split(' '), '-keyout', key, '-out', cert], { stdio: 'pipe' });
  return { key, cert };
}

test('browsers are served by the old certificate until the new one has its key', async () => {
  const [old, next, port, station] = [newPair(), newPair(), await freePort(), await newStation()];
  const browser = { 'browser.enabled': true, 'browser.port': port, 'browser.tls': true };
  const values = { ...browser, 'station.certificateFile': old.cert, 'station.keyFile': old.key };
  await (await station.serve()).request('settings.set', { values });
  await addUsers(station.library);
  const set = async (key, value) =>
    (await runAs(station.library, 'admin', ['config', 'set', key, value])).status;
  const statusBy = async ({ cert }) =>
    (await once(get({ host: LOOPBACK, port, ca: readFileSync(cert), agent: false }), 'response'))[0].resume()
      .statusCode;

  expect(await set('station.keyFile', '')).toBe(2);
  expect(await set('station.certificateFile', next.cert)).toBe(0);
  expect(await statusBy(old)).toBe(200);
  expect(await set('station.keyFile', next.key)).toBe(0);
  expect(await statusBy(next)).toBe(200);
});
