import { once } from 'node:events';
import { connect, createServer, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';
import { defaultSettings } from '#app/contract/settings';
import { VERIFICATION } from '#app/dicom/sop-classes';
import { EXPLICIT_LITTLE_ENDIAN } from '#app/dicom/transfer-syntaxes';
import { Channel } from '../channel';
import { decodeCommand, encodeCommand } from '../command';
import { encodeDataHeader, encodePdu } from '../encode-pdu';
import { answer, propose } from '../negotiation';
import { PduReader } from '../pdu-reader';

export const CT = '1.2.840.10008.5.1.4.1.1.2';

/** Times that a busy machine cannot run out, except those that a test shortens. */
export const link = (changes = {}) => ({ ...defaultSettings().network, ...changes });

export const inExplicit = (abstractSyntax, more = {}) => ({
  abstractSyntax,
  transferSyntaxes: [EXPLICIT_LITTLE_ENDIAN],
  ...more,
});

/** By default context 1 is CT storage and context 3 is verification. */
export function associateRequest(proposals = [inExplicit(CT), inExplicit(VERIFICATION)], changes = {}) {
  return {
    ...propose({ calledAeTitle: 'VIEWBOX', callingAeTitle: 'SCANNER' }, proposals, 16_384),
    ...changes,
  };
}

export const anyOffer = { roles: { scu: true, scp: true }, chooseSyntax: (proposed) => proposed[0] };

export const fragment = (bytes, { contextId = 1, command = false, last = true } = {}) =>
  Buffer.concat([encodeDataHeader({ contextId, command, last }, bytes.length), bytes]);

export const commandPdu = (command, hasDataSet = false, contextId = 1) =>
  fragment(encodeCommand(command, hasDataSet), { contextId, command: true });

export const storeCommand = (changes = {}) => ({
  CommandField: 1,
  MessageID: 7,
  Priority: 0,
  AffectedSOPClassUID: CT,
  AffectedSOPInstanceUID: '1.2.3.4',
  ...changes,
});

/** The far end of a connection, which says exactly what a test tells it to. */
export class ScriptedPeer {
  private readonly pdus = new Channel<any>(() => {}); // eslint-disable-line @typescript-eslint/no-explicit-any

  constructor(readonly socket: Socket) {
    const reader = new PduReader(2 ** 30);
    socket.setNoDelay();
    socket.on('data', (chunk: Buffer) => [...reader.read(chunk)].forEach((pdu) => this.pdus.push(pdu)));
    socket.on('error', () => {});
    socket.on('close', () => this.pdus.close());
    onTestFinished(() => void socket.destroy());
  }

  static async connect(port, localAddress = '127.0.0.1') {
    const socket = connect({ host: '127.0.0.1', port, localAddress });
    await once(socket, 'connect');
    return new ScriptedPeer(socket);
  }

  static async associate(port, request = associateRequest()) {
    const peer = await ScriptedPeer.connect(port);
    const reply = await peer.send(request).next();
    if (reply?.type !== 'A-ASSOCIATE-AC') throw new Error(`Not accepted: ${JSON.stringify(reply)}`);
    return peer;
  }

  /** PDUs, as plain data or as bytes, in one write. */
  send(...pdus) {
    this.socket.write(Buffer.concat(pdus.map((pdu) => (pdu instanceof Uint8Array ? pdu : encodePdu(pdu)))));
    return this;
  }

  /** Undefined once the connection has closed. */
  async next() {
    return (await this.pdus.next()).value;
  }

  async message() {
    const { command, hasDataSet } = decodeCommand(await this.gather());
    return hasDataSet ? { ...command, data: await this.gather() } : command;
  }

  private async gather() {
    for (const parts = []; ;) {
      const pdu = await this.next();
      if (pdu?.type !== 'P-DATA-TF') throw new Error(`Expected data, not ${JSON.stringify(pdu)}`);
      parts.push(pdu.bytes);
      if (pdu.last) return Buffer.concat(parts);
    }
  }

  async acceptAll(maxLength = 16_384) {
    return this.send(answer(await this.next(), () => anyOffer, maxLength));
  }

  echo(contextId = 3) {
    return this.send(
      commandPdu({ CommandField: 0x30, MessageID: 1, AffectedSOPClassUID: VERIFICATION }, false, contextId),
    ).message();
  }

  store(changes = {}, data = Buffer.alloc(10)) {
    return this.send(commandPdu(storeCommand(changes), true), fragment(data)).message();
  }

  release() {
    return this.send({ type: 'A-RELEASE-RQ' }).next();
  }
}

/** A loopback server for one test. */
export async function serve(onSocket: (socket: Socket) => void) {
  const server = createServer({ noDelay: true }, onSocket).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  return { host: '127.0.0.1', port: server.address().port };
}

/** An address whose first caller is answered by `peer`. */
export async function scriptedAcceptor() {
  const { promise: peer, resolve } = Promise.withResolvers<ScriptedPeer>();
  return { peer, address: await serve((socket) => resolve(new ScriptedPeer(socket))) };
}
