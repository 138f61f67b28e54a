import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { connect } from 'node:tls';
import { expect, test, vi } from 'vitest';
import { hl7PortOf, order, sendHl7 } from '../support/mllp';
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
