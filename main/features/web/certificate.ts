import { KeyObject, webcrypto, X509Certificate } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { join } from 'node:path';
import type { TlsOptions } from 'node:tls';
import type { Settings } from '#app/contract/settings';
import { makePrivateFile } from '#native/files/private';
import { renameFileSync } from '#native/files/rename';
import { serverTls } from '../../network/secure';

/** The key and the certificate in one file, so that they are replaced together. */
const OWN_FILE = 'browser-certificate.pem';
const DAY = 86_400_000;
/** Apple's systems refuse a server's certificate that lasts longer. */
const VALID_DAYS = 825;
const ALGORITHM = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };

async function selfSigned(names: readonly string[]): Promise<string> {
  await import('reflect-metadata');
  const x509 = await import('@peculiar/x509');
  const keys = await webcrypto.subtle.generateKey(ALGORITHM, true, ['sign', 'verify']);
  const notBefore = new Date(Date.now() - DAY);
  const certificate = await x509.X509CertificateGenerator.createSelfSigned({
    ...{
      name: [{ O: ['Viewbox'] }, { CN: [names[0]!.slice(0, 64)] }],
      keys,
      signingAlgorithm: ALGORITHM,
      notBefore,
    },
    notAfter: new Date(notBefore.getTime() + VALID_DAYS * DAY),
    extensions: [
      new x509.BasicConstraintsExtension(false, undefined, true),
      new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.serverAuth]),
      new x509.SubjectAlternativeNameExtension(
        names.map((value) => ({ type: isIP(value) ? 'ip' : 'dns', value })),
      ),
    ],
  });
  return `${String(KeyObject.from(keys.privateKey).export({ type: 'pkcs8', format: 'pem' }))}${certificate.toString('pem')}\n`;
}

/** The station's certificate, or where none is named one of the library's own, which is made for `names`. */
export async function browserTls(
  root: string,
  settings: Settings,
  names: readonly string[],
): Promise<TlsOptions> {
  const { station } = settings;
  if (station.certificateFile || station.keyFile) return serverTls(settings, 'on');
  const path = join(root, OWN_FILE);
  if (!existsSync(path) || new X509Certificate(readFileSync(path)).validToDate < new Date()) {
    makePrivateFile(`${path}.new`);
    writeFileSync(`${path}.new`, await selfSigned([...new Set(names)]), { flush: true });
    renameFileSync(`${path}.new`, path);
  }
  return serverTls({ ...settings, station: { ...station, certificateFile: path, keyFile: path } }, 'on');
}

export const fingerprintOf = ({ cert }: TlsOptions): string =>
  new X509Certificate(cert as string).fingerprint256;
