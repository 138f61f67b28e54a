import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import {
  checkServerIdentity,
  createSecureContext,
  getCACertificates,
  type ConnectionOptions,
  type PeerCertificate,
} from 'node:tls';
import { legacyHookDecode } from '@exodus/bytes/encoding-browser.js';
import { messageOf } from '#app/base/errors';
import type { Node } from '#app/contract/nodes';
import { explain } from '../../base/files/system-errors';
import { printable } from '../../dimse/ending';
import { PeerError } from '../../dimse/peer-error';

export interface PemFiles {
  trustedFile: string;
  certificateFile: string;
  keyFile: string;
}

export interface Pems {
  ca: string | string[];
  cert: string | undefined;
  key: string | undefined;
  minVersion: 'TLSv1.2';
}

function readPem(path: string, label: string): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw new PeerError(`The file ${path} cannot be read. ${explain(error)}`, false);
  }
  // PEM is ASCII, so the code page matters only to comments. Mail and editors indent it, and add empty lines.
  const text = legacyHookDecode(bytes, 'windows-1252')
    .split(/\s*[\r\n]\s*/)
    .join('\n')
    .trim();
  if (text.includes(`${label}-----`)) return `${text}\n`;
  try {
    // Windows exports a certificate as DER unless it is told otherwise.
    if (label === 'CERTIFICATE') return new X509Certificate(bytes).toString();
  } catch {
    // Reported below.
  }
  const advice = /\.(pfx|p12)$/i.test(path) ? ' Convert it with "openssl pkcs12 -nodes".' : '';
  throw new PeerError(`The file ${path} holds no ${label.toLowerCase()} in PEM form.${advice}`, false);
}

/** Read at each use, so that a renewed certificate needs no restart. */
export function readPems({ trustedFile, certificateFile, keyFile }: PemFiles): Pems {
  const pems: Pems = {
    ca: trustedFile
      ? readPem(trustedFile, 'CERTIFICATE')
      : [...getCACertificates('bundled'), ...getCACertificates('system')],
    cert: certificateFile ? readPem(certificateFile, 'CERTIFICATE') : undefined,
    key: keyFile ? readPem(keyFile, 'PRIVATE KEY') : undefined,
    minVersion: 'TLSv1.2',
  };
  try {
    createSecureContext({ cert: pems.cert, key: pems.key });
  } catch (error) {
    throw new PeerError(
      `The certificate ${certificateFile} cannot be used with the key ${keyFile}. They must belong together, and the key must have no password (${messageOf(error)}).`,
      false,
    );
  }
  return pems;
}

/** The peer's certificate is always checked, and so is the name in it. */
export function clientTls(node: PemFiles & Pick<Node, 'certificateName'>, host: string): ConnectionOptions {
  const name = node.certificateName || host;
  return {
    ...readPems(node),
    servername: isIP(name) ? undefined : name,
    checkServerIdentity: (_, certificate) => checkServerIdentity(name, certificate),
  };
}

const untrusted =
  'Its certificate was refused: no trusted authority signed it. Name its certificate, or its authority’s, as the trusted one.';
const faults: [code: RegExp, message: string][] = [
  [/SELF_SIGNED|UNABLE_TO_(VERIFY|GET_ISSUER)|CERT_UNTRUSTED|CERT_SIGNATURE_FAILURE/, untrusted],
  [/CERT_HAS_EXPIRED/, 'Its certificate was refused: it has expired.'],
  [/CERT_NOT_YET_VALID/, 'Its certificate was refused: it is not valid yet. Check both clocks.'],
  [/ALERT_CERTIFICATE_REQUIRED/, 'It demands a certificate of this station. Give one, with its key.'],
  [
    /ALERT_(UNKNOWN_CA|BAD_CERTIFICATE|CERTIFICATE_|UNSUPPORTED_CERT|DECRYPT_ERROR|ACCESS_DENIED)/,
    'It refused this station’s certificate.',
  ],
  [
    /ALERT_HANDSHAKE_FAILURE/,
    'It refused the TLS handshake. It may demand a certificate of this station, or share no cipher with it.',
  ],
  [/WRONG_VERSION_NUMBER|PACKET_LENGTH_TOO_LONG|UNEXPECTED_RECORD/, 'It does not speak TLS on this port.'],
  [/UNSUPPORTED_PROTOCOL|ALERT_PROTOCOL_VERSION/, 'It offers no TLS of version 1.2 or later.'],
];

function describeMisnaming({ subjectaltname, subject }: Partial<PeerCertificate> = {}): string {
  const names = subjectaltname?.replaceAll(/DNS:|IP Address:/g, '') ?? subject?.CN;
  const whose = names ? ` (${printable(String(names), 200)})` : '';
  return `Its certificate was refused: it was issued for another name${whose}. If that is this node, give it as the name in its certificate.`;
}

/** A failure of TLS in plain words, or undefined for any other error. */
export function describeTlsFault(error: unknown): string | undefined {
  const text = `${(error as NodeJS.ErrnoException | undefined)?.code} ${messageOf(error)}`;
  if (text.includes('CERT_ALTNAME')) return describeMisnaming((error as { cert?: PeerCertificate }).cert);
  return faults.find(([code]) => code.test(text))?.[1];
}
