import type { Socket } from 'node:net';
import { createServer, type TlsOptions, type TLSSocket } from 'node:tls';
import type { Settings } from '#app/contract/settings';
import { codeOf } from '#main/base/files/system-errors';
import { readPems } from '#main/network/nodes/tls';

export type TlsMode = Settings['station']['tls'];

/** Throws, in plain words, if the station's files cannot serve this mode. */
export function serverTls({ station, network }: Settings, mode: Exclude<TlsMode, 'off'>): TlsOptions {
  const mutual = mode === 'mutual';
  if (!station.certificateFile || !station.keyFile)
    throw new Error('TLS needs this station’s certificate and key. Name both files in the settings.');
  // The system's authorities would let in anyone who owns a web site.
  if (mutual && !station.trustedFile)
    throw new Error('Mutual TLS needs a file of trusted certificates. Name it in the settings.');
  const { ca, ...own } = readPems({ ...station, trustedFile: mutual ? station.trustedFile : '' });
  return {
    ...own,
    ca: mutual ? ca : undefined,
    requestCert: mutual,
    rejectUnauthorized: mutual,
    handshakeTimeout: network.artimTimeout * 1000,
  };
}

export class HandshakeError extends Error {
  constructor(
    message: string,
    /** Whether the peer went away without having sent a byte. */
    readonly silent: boolean,
  ) {
    super(message);
  }
}

const faults: [code: RegExp, message: string][] = [
  [/DID_NOT_RETURN_A_CERTIFICATE/, 'It showed no certificate, and this port demands one.'],
  [
    /SELF_SIGNED|UNABLE_TO_(VERIFY|GET_ISSUER)|CERT_UNTRUSTED|CERT_SIGNATURE_FAILURE/,
    'Its certificate was refused: no trusted authority signed it. Add its certificate, or its authority’s, to the trusted ones.',
  ],
  [/CERT_HAS_EXPIRED/, 'Its certificate was refused: it has expired.'],
  [/CERT_NOT_YET_VALID/, 'Its certificate was refused: it is not valid yet. Check both clocks.'],
  [/INVALID_PURPOSE/, 'Its certificate was refused: it was not issued for use by a client.'],
  [
    /ALERT_(UNKNOWN_CA|BAD_CERTIFICATE|CERTIFICATE_|UNSUPPORTED_CERT|DECRYPT_ERROR|ACCESS_DENIED)/,
    'It refused this station’s certificate.',
  ],
  [
    /WRONG_VERSION_NUMBER|PACKET_LENGTH_TOO_LONG|UNEXPECTED_RECORD|HTTP_REQUEST/,
    'It did not use TLS, and this port demands it.',
  ],
  [/UNSUPPORTED_PROTOCOL|PROTOCOL_VERSION|VERSION_TOO_LOW/, 'It offers no TLS of version 1.2 or later.'],
  [/NO_SHARED_CIPHER|NO_COMMON_SIGNATURE/, 'It shares no cipher with this station.'],
  [/HANDSHAKE_TIMEOUT/, 'It did not complete the handshake in time.'],
  // OpenSSL refuses a certificate with an alert in the clear, which fails to decrypt here.
  [
    /ECONNRESET|EPIPE|BAD_PACKET_LENGTH|BAD_DECRYPT|DECRYPTION_FAILED/,
    'It broke off the handshake. It may not trust this station’s certificate.',
  ],
];

function describeFault(error: Error, socket: TLSSocket): string {
  const code = `${socket.authorizationError ?? ''} ${codeOf(error)} ${error.message}`;
  return faults.find(([pattern]) => pattern.test(code))?.[1] ?? `The handshake failed (${codeOf(error)}).`;
}

/** Plays the TLS server on one connection. Rejects with a HandshakeError. */
export function secure(socket: Socket, options: TlsOptions): Promise<TLSSocket> {
  return new Promise((resolve, reject) => {
    // Only a server checks a client's certificate. This one never listens, and so takes the files as they are now.
    createServer(options, resolve)
      .on('tlsClientError', (error, secured) => {
        const silent = socket.bytesRead === 0 && codeOf(error) === 'ECONNRESET';
        reject(new HandshakeError(describeFault(error, secured), silent));
        secured.destroy();
      })
      .emit('connection', socket);
  });
}
