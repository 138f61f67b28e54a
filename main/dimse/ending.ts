import { AbortSource, type Abort, type AssociateReject } from './pdu';

/** How an association, or the attempt at one, came to an end. */
export interface Ending {
  kind: 'released' | 'rejected' | 'aborted' | 'timed-out' | 'disconnected' | 'unreachable';
  /** Whole sentences in plain words, in which "it" is the peer. */
  message: string;
  /** Whether the same attempt would end the same way. Only a rejection can say so. */
  permanent: boolean;
  /** The A-ASSOCIATE-RJ, if that ended it. */
  rejection?: AssociateReject;
  /** The system's code for what ended the connection, such as `ECONNRESET`. */
  socketCode?: string | undefined;
}

export const subjects: Record<Ending['kind'], (peer: string) => string> = {
  released: (peer) => `Association with ${peer} released`,
  rejected: (peer) => `Association with ${peer} rejected`,
  aborted: (peer) => `Association with ${peer} aborted`,
  'timed-out': (peer) => `Connection with ${peer} timed out`,
  disconnected: (peer) => `Connection with ${peer} lost`,
  unreachable: (peer) => `No connection to ${peer}`,
};

export class AssociationError extends Error {
  constructor(readonly ending: Ending) {
    super(ending.message);
  }
}

const reject = (result: 1 | 2, source: number, reason: number): AssociateReject => ({
  type: 'A-ASSOCIATE-RJ',
  result,
  source,
  reason,
});

/** PS3.8 table 9-21 */
export const Rejection = {
  NoReason: reject(1, 1, 1),
  ApplicationContext: reject(1, 1, 2),
  CallingTitle: reject(1, 1, 3),
  CalledTitle: reject(1, 1, 7),
  ProtocolVersion: reject(1, 2, 2),
  Congested: reject(2, 3, 1),
  LocalLimit: reject(2, 3, 2),
} as const;

/** By source and reason. */
const rejectionReasons: Record<string, string> = {
  '1.1': 'no reason was given',
  '1.2': 'the application context is not supported',
  '1.3': 'the calling AE title is not known',
  '1.7': 'the called AE title is not known',
  '2.1': 'no reason was given',
  '2.2': 'the protocol version is not supported',
  '3.1': 'the receiver is congested',
  '3.2': 'the limit on associations is reached',
};

/** PS3.8 table 9-26 */
const abortReasons: Record<number, string> = {
  0: 'no reason was given',
  1: 'it did not know a PDU',
  2: 'a PDU came out of turn',
  4: 'it did not know a parameter',
  5: 'a parameter came out of turn',
  6: 'a parameter had a bad value',
};

export const transient = (kind: Ending['kind'], message: string): Ending => ({
  kind,
  message,
  permanent: false,
});

export const RELEASED = transient('released', 'The association was released.');

export function rejected(pdu: AssociateReject, by: 'us' | 'peer', detail?: string): Ending {
  const permanent = pdu.result !== 2;
  const reason =
    detail ?? rejectionReasons[`${pdu.source}.${pdu.reason}`] ?? `source ${pdu.source}, reason ${pdu.reason}`;
  const who = by === 'us' ? 'Viewbox' : 'It';
  return {
    kind: 'rejected',
    permanent,
    rejection: pdu,
    message: `${who} rejected the association (${permanent ? 'permanent' : 'transient'}): ${reason}.`,
  };
}

export function abortedByPeer({ source, reason }: Abort): Ending {
  const why =
    source === AbortSource.Provider
      ? (abortReasons[reason] ?? `reason ${reason}`)
      : 'its application broke off';
  return transient('aborted', `It aborted the association: ${why}.`);
}

export function abortedByUs(why: string): Ending {
  return transient('aborted', `Viewbox aborted the association: ${why}.`);
}

const socketFaults: Record<string, string> = {
  ECONNREFUSED: 'Nothing is listening at that address and port.',
  ENOTFOUND: 'Its host name is not known.',
  EAI_AGAIN: 'Its host name could not be looked up.',
  EHOSTUNREACH: 'There is no route to its host.',
  ENETUNREACH: 'There is no route to its network.',
};

const socketCauses: Record<string, string> = {
  ECONNRESET: 'the other side reset it',
  EPIPE: 'the other side closed it',
  ECONNABORTED: 'this machine gave it up',
  ETIMEDOUT: 'the other side stopped answering',
  EHOSTUNREACH: 'its host went out of reach',
  ENETUNREACH: 'its network went out of reach',
  ENETDOWN: 'this machine’s network is down',
};

export const causeOf = ({ code, message }: NodeJS.ErrnoException): string =>
  socketCauses[code ?? ''] ?? code ?? message;

export function disconnected(wasConnected: boolean, error?: NodeJS.ErrnoException): Ending {
  const cause = error ? ` (${causeOf(error)})` : '';
  const ending = wasConnected
    ? transient('disconnected', `The connection was lost without a release${cause}.`)
    : transient(
        'unreachable',
        socketFaults[error?.code ?? ''] ?? `The connection could not be made${cause}.`,
      );
  return { ...ending, socketCode: error?.code };
}

/** A peer's text, made fit for a message, a log line or an AE or LO value. */
export function printable(text: string, maxLength = 64): string {
  return text
    .slice(0, maxLength)
    .replace(/[‘’]/g, "'")
    .replace(/[“”]/g, '"')
    .replace(/[^\x20-\x5b\x5d-\x7e]/g, '?');
}
