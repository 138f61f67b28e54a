import { X509Certificate } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { rootCertificates } from 'node:tls';
import { expect, onTestFinished, test } from 'vitest';
import { readPems } from './tls';

const pem = rootCertificates[0];
const { raw, fingerprint } = new X509Certificate(pem);

test.each([
  ['with a byte order mark', `\ufeff${pem}`],
  ['as UTF-16', Buffer.from(`\ufeff${pem}`, 'utf16le')],
  ['indented, with empty lines', pem.replaceAll('\n', '\r\n\r\n  ')],
  ['beneath an ANSI comment', Buffer.from(`friendlyName: Hôpital\n${pem}`, 'latin1')],
  ['as DER', raw],
])('a certificate saved %s is read', (_, saved) => {
  const folder = mkdtempSync(join(tmpdir(), 'viewbox-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const trustedFile = join(folder, 'ca.crt');
  writeFileSync(trustedFile, saved);
  const { ca } = readPems({ trustedFile, certificateFile: '', keyFile: '' });
  expect(new X509Certificate(ca).fingerprint).toBe(fingerprint);
});
