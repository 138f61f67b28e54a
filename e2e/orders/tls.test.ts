import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { connect, createServer } from 'node:tls';
import { expect, onTestFinished, test, vi } from 'vitest';
import { parseFile } from '#app/dicom/parse-file';
import { encodeFile } from '#app/dicom/write-file';
import { writePreliminary } from '#app/objects/report/report';
import { hl7PortOf, order, sendHl7 } from '../support/mllp';
import { ctSlice } from '../support/objects';
import { newStation } from '../support/station';
import { temporaryFolder } from '../support/viewbox';

function certificate() {
  const [cert, key] = ['cert.pem', 'key.pem'].map((name) => join(temporaryFolder(), name));
  const request =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
  execFileSync('openssl', [...request.split(' '), '-keyout', key, '-out', cert], { stdio: 'pipe' });
  return { cert, key };
}

test('HL7 over mutual TLS takes only a trusted sender, and gives both enhanced acknowledgements', async () => {
  const [own, sender] = [certificate(), certificate()];
  const station = await newStation();
  const settings = {
    'station.certificateFile': own.cert,
    'station.keyFile': own.key,
    'station.trustedFile': sender.cert,
    'hl7.tls': 'mutual',
  };
  for (const [key, value] of Object.entries(settings)) await station.json('config', 'set', key, value);
  const server = await station.serve('--hl7-port', '0');
  const port = await hl7PortOf(server);
  const send = (n, { cert, key }) => {
    const socket = connect({
      host: '127.0.0.1',
      port,
      ca: readFileSync(own.cert),
      cert: readFileSync(cert),
      key: readFileSync(key),
    });
    socket.end(`\v${order(n, { MSH: { 15: 'AL', 16: 'AL' } })}\x1c\r`);
    return text(socket).catch(() => '');
  };

  expect((await send(1, sender)).match(/MSA\|../g)).toEqual(['MSA|CA', 'MSA|AA']);
  expect(await send(2, certificate())).toBe('');
  await expect(sendHl7(port, order(3))).rejects.toThrow();
  expect(await server.request('orders.list')).toMatchObject([{ values: { AccessionNumber: 'ACC1' } }]);
  await vi.waitFor(async () =>
    expect((await server.request('notices.list')).map(({ message }) => message).join()).toMatch(
      /did not use TLS.*no trusted authority/,
    ),
  );
});

test('a report goes over mutual TLS only to a RIS that is trusted', async () => {
  const [own, theirs] = [certificate(), certificate()];
  const pems = { cert: readFileSync(theirs.cert), key: readFileSync(theirs.key), ca: readFileSync(own.cert) };
  const received = [];
  const ris = createServer({ ...pems, requestCert: true }, (socket) =>
    socket
      .on('error', () => {})
      .once('data', (bytes) => {
        received.push(String(bytes));
        socket.end(`\vMSH|^~\\&|||||||ACK|1|P|2.5.1\rMSA|AA|${String(bytes).split('|')[9]}\r\x1c\r`);
      }),
  ).listen(0, '127.0.0.1');
  await once(ris, 'listening');
  onTestFinished(() => void ris.close());
  const { request, ended } = await (await newStation()).serve();
  await request('settings.set', {
    values: {
      ...{ 'station.certificateFile': own.cert, 'station.keyFile': own.key },
      ...{ 'hl7.risHost': '127.0.0.1', 'hl7.risPort': ris.address().port, 'hl7.risTls': 'mutual' },
    },
  });
  const report = writePreliminary(
    parseFile(encodeFile(ctSlice(1))).dataSet,
    { procedure: '', findings: 'Clear.', impression: '', images: [] },
    { authorship: { user: 'Doe^Jo', at: new Date() }, seriesNumber: 2 },
  );
  const [uid] = await request('objects.store', { files: [encodeFile(report)] });
  await request('hl7.sendReport', { uid });
  await vi.waitFor(
    async () => expect((await request('jobs.list'))[0].message).toContain('no trusted authority'),
    20_000,
  );
  expect(received).toEqual([]);
  await request('settings.set', { values: { 'hl7.risTrustedFile': theirs.cert } });
  expect(await ended(request('hl7.sendReport', { uid }))).toMatchObject({ state: 'done' });
  expect(received).toEqual([expect.stringContaining('|Clear.|')]);
});
