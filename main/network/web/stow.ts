import { randomUUID } from 'node:crypto';
import type { Node } from '#app/contract/nodes';
import {
  EXPLICIT_BIG_ENDIAN,
  EXPLICIT_LITTLE_ENDIAN,
  IMPLICIT_LITTLE_ENDIAN,
} from '#app/dicom/transfer-syntaxes';
import { encodeFileHeader } from '#app/dicom/write-file';
import type { Peer } from '#main/network/nodes/peer';
import type { SendOptions } from '#main/network/nodes/transfer';
import type { Outgoing } from '../../library/outgoing';
import { judgeStatus, screen, settle, type Verdict } from '../storage/deliveries';
import {
  isColour,
  ObjectError,
  openInTurn,
  payloadOf,
  type OutgoingFile,
  type Payload,
} from '../storage/outgoing-file';
import { syntaxesFor } from '../storage/syntaxes';
import { hexOf, isJsonDataSet, itemsOf, textOf } from './dicom-json';
import { httpError } from './failures';
import { addressIn, ask, explanationIn, parseJson, type NodeAnswer } from './http';
import { unexpectedType } from './media-type';
import { readWhole } from './transport';

const SYNTAX_NOT_SUPPORTED = 0xc122;
const PROCESSING_FAILURE = 0x0110;
/** Azure's own failure reasons. */
const [ALREADY_STORED, BEING_STORED] = [45070, 45071];
/** Google's private attribute. It has no code for an object that it has, and documents these words in its place. */
const FAILURE_DETAIL = '00091097';
/** The statuses that are about the object, where any other failure is about the server. */
const OBJECT_STATUSES = [400, 409, 413, 415, 422];

/** `syntax` is a refusal that another transfer syntax may get round. */
type WebVerdict = Verdict | { kind: 'syntax'; message: string };

/** PS3.18 10.5.3 and annex I, for a request that held one object. */
function judge(peer: Peer, answer: NodeAnswer, bytes: Buffer): WebVerdict {
  const { status, type } = answer;
  const report = [parseJson(bytes)].flat().find(isJsonDataSet) ?? {};
  const [failed] = [...itemsOf(report, 'FailedSOPSequence'), ...itemsOf(report, 'OtherFailuresSequence')];
  const [stored] = itemsOf(report, 'ReferencedSOPSequence');
  const succeeded = status >= 200 && status < 300;
  if (!succeeded && !OBJECT_STATUSES.includes(status)) throw httpError(status, explanationIn(answer, bytes));

  if (failed) {
    const reason = Number(textOf(failed, 'FailureReason')) || PROCESSING_FAILURE;
    const detail = JSON.stringify(failed[FAILURE_DETAIL] ?? '');
    if (reason === ALREADY_STORED || (reason === PROCESSING_FAILURE && detail.includes('already exists')))
      return { kind: 'sent' };
    if (reason === BEING_STORED)
      return {
        kind: 'retry',
        message: `It is still storing an earlier copy of the object (reason ${reason}).`,
      };
    if (reason === SYNTAX_NOT_SUPPORTED || status === 415)
      return {
        kind: 'syntax',
        message: 'It does not accept the object in any transfer syntax that was tried.',
      };
    const verdict = judgeStatus(reason);
    // Some servers list a warning's code among the failures.
    return verdict.kind === 'retry' || verdict.kind === 'failed'
      ? verdict
      : { kind: 'failed', message: `It refused the object (status ${reason.toString(16).toUpperCase()}).` };
  }
  if (!succeeded)
    return {
      kind: status === 415 ? 'syntax' : 'failed',
      message: httpError(status, explanationIn(answer, bytes)).message,
    };
  if (stored) {
    const warning = Number(textOf(stored, 'WarningReason')) || 0;
    return judgeStatus(warning, '', peer.node);
  }
  if (type.essence === 'text/html') throw unexpectedType(type, 'a report of what it stored');
  return status === 202 || hexOf('ReferencedSOPSequence') in report
    ? { kind: 'failed', message: `It did not confirm that it stored the object (HTTP ${status}).` }
    : { kind: 'sent' };
}

async function post(
  peer: Peer,
  object: Outgoing,
  payload: Payload,
  signal: AbortSignal,
): Promise<WebVerdict> {
  const boundary = randomUUID();
  const { sopClassUid, sopInstanceUid } = object;
  const opening = Buffer.concat([
    Buffer.from(`--${boundary}\r\nContent-Type: application/dicom\r\n\r\n`),
    encodeFileHeader({ sopClassUid, sopInstanceUid, transferSyntaxUid: payload.syntaxUid }),
  ]);
  const closing = Buffer.from(`\r\n--${boundary}--\r\n`);
  await using answer = await ask(peer, {
    url: addressIn(peer.node.url, ['studies']),
    accept: 'application/dicom+json',
    body: {
      type: `multipart/related; type="application/dicom"; boundary=${boundary}`,
      length: payload.length && opening.length + payload.length + closing.length,
      async *open() {
        yield opening;
        yield* payload.read();
        yield closing;
      },
    },
    signal,
  });
  const bytes = await readWhole(answer.body).catch((error: unknown) => {
    // A server that refuses a request part way may hang up before it has explained.
    if (answer.status < 400 || signal.aborted) throw error;
    return Buffer.alloc(0);
  });
  return judge(peer, answer, bytes);
}

/** PS3.18 allows neither implicit VR nor big endian. Big endian comes last, for pixels that cannot be converted. */
function webSyntaxes(outgoing: OutgoingFile, node: Node): string[] {
  const wished = syntaxesFor(outgoing.file.transferSyntaxUid, node, { colour: isColour(outgoing) });
  const explicit = new Set(
    wished.map((uid) => (uid === IMPLICIT_LITTLE_ENDIAN ? EXPLICIT_LITTLE_ENDIAN : uid)),
  );
  if (explicit.delete(EXPLICIT_BIG_ENDIAN)) explicit.add(EXPLICIT_BIG_ENDIAN);
  return [...explicit];
}

async function store(
  peer: Peer,
  object: Outgoing,
  outgoing: OutgoingFile | ObjectError,
  signal: AbortSignal,
): Promise<Verdict> {
  if (outgoing instanceof ObjectError) return { kind: 'failed', message: outgoing.message };
  let syntaxes = webSyntaxes(outgoing, peer.node);
  for (;;) {
    const payload = await payloadOf(outgoing, syntaxes);
    if (payload instanceof ObjectError) return { kind: 'failed', message: payload.message };
    const verdict = await post(peer, object, payload, signal).catch((error: unknown): Verdict => {
      if (!(error instanceof ObjectError)) throw error;
      return { kind: 'failed', message: error.message };
    });
    if (verdict.kind !== 'syntax') return verdict;
    syntaxes = syntaxes.slice(syntaxes.indexOf(payload.syntaxUid) + 1);
    if (syntaxes.length === 0) return { ...verdict, kind: 'failed' };
  }
}

/** As `sendObjects`, by STOW-RS. Each object has a request of its own, so that each outcome is certain. */
export async function storeOnWeb(
  peer: Peer,
  objects: readonly Outgoing[],
  sending: SendOptions,
): Promise<void> {
  for await (const [object, outgoing] of openInTurn(await screen(sending, peer.node, objects))) {
    sending.signal.throwIfAborted();
    await settle(sending, peer.node, object, await store(peer, object, outgoing, sending.signal));
  }
}
