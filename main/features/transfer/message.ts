import type { Node } from '#app/contract/nodes';
import { concatBytes } from '#app/dicom/byte-source';
import { UNICODE } from '#app/dicom/decode-text';
import { CharacterSetError } from '#app/dicom/encode-value';
import { recodeDataSet, streamParts } from '#app/dicom/recode';
import { EXPLICIT_LITTLE_ENDIAN } from '#app/dicom/transfer-syntaxes';
import { encodeDataSet, type Attributes } from '#app/dicom/write-data-set';
import { CommandField, Status, type Command } from '../../dimse/command';
import { encodingOf, readDataSet } from '../../dimse/identifier';
import { UNCOMPRESSED } from '../../dimse/negotiation';
import { PeerError } from '../../dimse/peer-error';
import type { NewJob, Runner } from '../../jobs/work';
import { associate } from '../../network/nodes/associate';
import type { NodeStore } from '../../network/nodes/node-store';
import { abortIfStuck, releaseWhenDone } from '../../network/nodes/operation';
import { describeStatus, hex, isWarning } from '../../network/nodes/status';

/** A message does not count as failed for this long, so that those behind it keep their order. */
const PATIENCE_SECONDS = 86_400;
const DUPLICATE = 0x0111;
/** PS3.4 F.7.2.2.2 gives this for a step that is already closed. */
const PROCESSING_FAILURE = 0x0110;

export interface Message {
  operation: 'N-CREATE' | 'N-SET' | 'N-EVENT-REPORT';
  sopClassUid: string;
  /** A meta class that holds it, for a node that negotiates only that. */
  metaClassUid?: string;
  sopInstanceUid: string;
  eventTypeId?: number;
  /** An encoded data set, or no bytes for none. It is recoded only for a node that refuses its syntax. */
  data: Uint8Array;
  transferSyntaxUid: string;
}

export type MessagePlan = Omit<Message, 'data'> & { node: string; base64: string };

/** In explicit little endian, and in UTF-8 where the text does not fit the stated character set. */
export function encodeMessage(attributes: Attributes): Uint8Array {
  const encoding = encodingOf(EXPLICIT_LITTLE_ENDIAN);
  try {
    return encodeDataSet(attributes, encoding);
  } catch (error) {
    if (!(error instanceof CharacterSetError)) throw error;
    return encodeDataSet({ ...attributes, SpecificCharacterSet: UNICODE }, encoding);
  }
}

/** A job that sends one message on an association of its own, after the earlier ones of its class to that node. */
export function messageJob(
  node: Node,
  { data, ...message }: Message,
  about: Pick<NewJob, 'title' | 'studyUids'>,
): NewJob<MessagePlan> {
  return {
    ...about,
    kind: 'message',
    owed: true,
    peer: node.alias,
    plan: { ...message, node: node.id, base64: Buffer.from(data).toString('base64') },
    items: [{ key: message.sopInstanceUid, label: message.operation, data: true }],
    order: {
      line: `${node.id} ${message.sopClassUid}`,
      // One event does not depend on another, as a change of a step does on its creation.
      subject: message.operation === 'N-EVENT-REPORT' || message.metaClassUid ? '' : message.sopInstanceUid,
    },
  };
}

function commandOf({ operation, sopClassUid, sopInstanceUid, eventTypeId }: MessagePlan): Command {
  return {
    CommandField: CommandField[operation],
    ...(operation === 'N-SET'
      ? { RequestedSOPClassUID: sopClassUid, RequestedSOPInstanceUID: sopInstanceUid }
      : { AffectedSOPClassUID: sopClassUid, AffectedSOPInstanceUID: sopInstanceUid }),
    EventTypeID: eventTypeId,
  };
}

async function dataIn(syntax: string, plan: MessagePlan): Promise<Uint8Array | undefined> {
  const data = Buffer.from(plan.base64, 'base64');
  if (data.length === 0) return undefined;
  if (syntax === plan.transferSyntaxUid) return data;
  const dataSet = await readDataSet(data, plan.transferSyntaxUid);
  const parts = recodeDataSet(dataSet, encodingOf(syntax));
  return concatBytes(await Array.fromAsync(streamParts(parts, dataSet.source)));
}

export function messageRunner(nodes: NodeStore): Runner<MessagePlan> {
  return {
    labels: {
      unit: 'message',
      icon: 'message',
      name: 'Status to',
      doing: 'Sending status to',
      done: 'Status sent to',
      verb: 'Sent',
    },
    terms({ node: id, sopClassUid }) {
      const { sendAttempts, retryDelay } = nodes.peerOfJob(id).node;
      return {
        lane: `message ${id} ${sopClassUid}`,
        width: 1,
        attempts: Math.max(sendAttempts, Math.ceil(PATIENCE_SECONDS / retryDelay)),
        retrySeconds: retryDelay,
      };
    },
    async run(work) {
      const { plan, signal } = work;
      const { sopClassUid: abstractSyntax, operation } = plan;
      const item = work.items()[0]!;
      if (item.state === 'done' || item.state === 'warned') return '';
      const peer = nodes.peerOfJob(plan.node);
      if (peer.node.protocol !== 'dimse')
        throw new PeerError('A DICOMweb node takes no such message.', false);
      const roles = operation === 'N-EVENT-REPORT' ? { scu: false, scp: true } : undefined;
      const classes = [abstractSyntax, ...(plan.metaClassUid ? [plan.metaClassUid] : [])];
      const proposals = classes.flatMap((uid) =>
        [[plan.transferSyntaxUid], UNCOMPRESSED].map((transferSyntaxes) => ({
          abstractSyntax: uid,
          transferSyntaxes,
          roles,
        })),
      );
      const association = await associate(peer, { purpose: 'message', proposals, signal });
      try {
        using _ = abortIfStuck(association, signal);
        // A peer that leaves out role negotiation is tolerated, so the roles are not looked at.
        const contexts = association.terms.contexts.filter((one) => classes.includes(one.abstractSyntax));
        const context = contexts.find((one) => one.transferSyntax === plan.transferSyntaxUid) ?? contexts[0];
        if (!context) throw new PeerError('It does not offer this service to this station.', false);
        const data = await dataIn(context.transferSyntax, plan);
        const repeated = item.state === 'unanswered';
        await work.markUnanswered(item);
        const response = await association.request(context, commandOf(plan), data);
        const { status } = response;
        if (status === Status.Success || (repeated && status === DUPLICATE)) work.settle(item, 'done');
        else if (isWarning(status))
          work.settle(item, 'warned', `It took the message, with the warning ${hex(status)}.`);
        else if (repeated && operation === 'N-SET' && status === PROCESSING_FAILURE)
          work.settle(
            item,
            'warned',
            'It refused a repeat, so it probably took an attempt that it did not answer.',
          );
        else {
          if (!repeated) work.settle(item, 'pending');
          const busy = /^(0213|A7)/.test(hex(status));
          throw new PeerError(`It refused the ${operation}: ${describeStatus(response)}`, busy);
        }
        return '';
      } finally {
        await releaseWhenDone(association);
      }
    },
  };
}
