import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createServer } from 'node:tls';
import { expect, onTestFinished, test, vi } from 'vitest';
import { AuditTrail } from '../../core/access/audit-trail';
import { openLibrary, range, scratchFolder } from '../../library/testing/harness';
import { Forwarder } from './forwarder';

function certificate() {
  const [keyFile, file] = ['key.pem', 'certificate.pem'].map((name) => join(scratchFolder(), name));
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=collector';
  execFileSync('openssl', [...request.split(' '), '-keyout', keyFile, '-out', file], { stdio: 'ignore' });
  return { file, keyFile, key: readFileSync(keyFile), cert: readFileSync(file) };
}

/** It keeps the messages of each connection that ends well. While `isFailing` it breaks off when data comes. */
async function collector({ key, cert }, options = {}) {
  const state = { messages: [], isFailing: false };
  let raw;
  const server = createServer({ key, cert, ...options }, (socket) => {
    let bytes = Buffer.alloc(0);
    socket.on('error', () => {});
    socket.on('data', (chunk) =>
      state.isFailing ? raw.resetAndDestroy() : (bytes = Buffer.concat([bytes, chunk])),
    );
    socket.on('end', () => {
      while (bytes.length > 0) {
        const start = bytes.indexOf(' ') + 1;
        const end = start + Number(bytes.subarray(0, start));
        state.messages.push(bytes.subarray(start, end).toString());
        bytes = bytes.subarray(end);
      }
    });
  });
  server.on('connection', (socket) => (raw = socket));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return Object.assign(state, { port: server.address().port });
}

async function station(own, port) {
  const { library, root } = await openLibrary();
  const notices = [];
  const open = () => {
    const audit = new AuditTrail(join(root, 'audit.db'), { study: () => undefined });
    const forwarder = new Forwarder({
      library,
      audit,
      notify: (_, text) => notices.push(text),
      statusChanged() {},
    });
    const close = () => forwarder.stop().then(() => audit.close());
    onTestFinished(close);
    forwarder.runUntil(new AbortController().signal);
    const set = (values) => library.settingsStore.set(values).then(() => forwarder.wake());
    return { audit, forwarder, close, set };
  };
  await library.settingsStore.set({
    'audit.host': '127.0.0.1',
    'audit.port': port,
    'audit.trustedFile': own.file,
    'audit.certificateName': 'collector',
  });
  return { open, notices };
}

const ann = { via: 'browser', user: 'ann', address: '127.0.0.9' };
const until = (check) => vi.waitFor(check, { timeout: 20_000 });

test('entries go in order, and neither a broken connection nor a restart loses or repeats one', async () => {
  const own = certificate();
  const got = await collector(own);
  const { open, notices } = await station(own, got.port);
  const first = open();
  first.audit.record(
    ann,
    'viewed',
    'Opened',
    range(600).map((i) => `2.25.${i}`),
  );
  await first.set({ 'audit.enabled': true });
  await until(() => expect(first.audit.unforwarded(1)).toEqual([]));

  got.isFailing = true;
  first.audit.record(ann, 'access', 'Failed to sign in');
  first.audit.record(ann, 'exported', 'To "Müller" <&>\n\u0001', ['2.25.1']);
  first.forwarder.wake();
  await until(() => expect(notices).toHaveLength(1));
  await first.close();
  got.isFailing = false;
  const second = open();
  await until(() => expect(second.audit.unforwarded(1)).toEqual([]));

  expect(got.messages.map((message) => Number(/sequenceId="(\d+)"/.exec(message)[1]))).toEqual(range(602));
  expect(got.messages[0]).toMatch(
    /^<85>1 \S+Z \S+ viewbox - DICOM\+RFC3881 \[.*?\] \ufeff<\?xml .*"110103".*"127\.0\.0\.9".*"2\.25\.1"/,
  );
  expect(got.messages[600]).toMatch(/^<84>1 .*EventOutcomeIndicator="4".*"110114"/);
  expect(got.messages[601]).toContain('To &#34;Müller&#34; &#60;&#38;&#62;&#10;\ufffd');
});

test('nothing goes to a collector that is not trusted, is misnamed or does not accept the station', async () => {
  const [own, other] = [certificate(), certificate()];
  const got = await collector(own, { requestCert: true, ca: other.cert });
  const { audit, forwarder, set } = (await station(own, got.port)).open();
  audit.record(ann, 'settings', 'Changed a port');
  await set({ 'audit.enabled': true, 'audit.trustedFile': other.file });
  await until(() => expect(forwarder.fault).toContain('no trusted authority'));
  await set({ 'audit.trustedFile': own.file, 'audit.certificateName': 'another' });
  await until(() => expect(forwarder.fault).toContain('another name'));
  await set({ 'audit.certificateName': 'collector' });
  await until(() => expect(forwarder.fault).toContain('a certificate of this station'));
  expect([got.messages, audit.unforwarded(9).length]).toEqual([[], 1]);

  await set({
    'audit.showCertificate': true,
    'station.certificateFile': other.file,
    'station.keyFile': other.keyFile,
  });
  await until(() => expect([forwarder.fault, got.messages.length]).toEqual(['', 1]));
});
