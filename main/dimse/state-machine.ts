// The upper layer state machine of PS3.8 9.2, under the standard's own names.

export const states = {
  Sta1: 'idle',
  Sta2: 'connected, awaiting A-ASSOCIATE-RQ',
  Sta3: 'awaiting the local answer to a request',
  Sta4: 'awaiting the transport connection',
  Sta5: 'awaiting A-ASSOCIATE-AC or -RJ',
  Sta6: 'established',
  Sta7: 'awaiting A-RELEASE-RP',
  Sta8: 'awaiting the local answer to a release',
  Sta9: 'release collision, requestor: awaiting the local answer',
  Sta10: 'release collision, acceptor: awaiting A-RELEASE-RP',
  Sta11: 'release collision, requestor: awaiting A-RELEASE-RP',
  Sta12: 'release collision, acceptor: awaiting the local answer',
  Sta13: 'awaiting the close of the transport',
} as const;
export type State = keyof typeof states;

export const Event = {
  AssociateRequest: 'Evt1',
  TransportConfirmed: 'Evt2',
  'A-ASSOCIATE-AC': 'Evt3',
  'A-ASSOCIATE-RJ': 'Evt4',
  TransportIndicated: 'Evt5',
  'A-ASSOCIATE-RQ': 'Evt6',
  Accept: 'Evt7',
  Reject: 'Evt8',
  DataRequest: 'Evt9',
  'P-DATA-TF': 'Evt10',
  ReleaseRequest: 'Evt11',
  'A-RELEASE-RQ': 'Evt12',
  'A-RELEASE-RP': 'Evt13',
  ReleaseResponse: 'Evt14',
  AbortRequest: 'Evt15',
  'A-ABORT': 'Evt16',
  TransportClosed: 'Evt17',
  ArtimExpired: 'Evt18',
  InvalidPdu: 'Evt19',
} as const;
export type Event = (typeof Event)[keyof typeof Event];

export type Effect =
  /** Sends the PDU that came with the local request. */
  | 'send'
  | 'send-user-abort'
  | 'send-provider-abort'
  | 'send-version-reject'
  /** Hands the PDU received to the service user. */
  | 'indicate'
  /** Tells the service user that the association is over, and how. */
  | 'end'
  | 'start-artim'
  | 'stop-artim'
  | 'close';

interface Step {
  effects: readonly Effect[];
  next: State;
}

export interface Circumstances {
  requestor: boolean;
  /** Whether the provider can take the A-ASSOCIATE-RQ received, which is a matter of its protocol version. */
  acceptable: boolean;
}

const step = (next: State, ...effects: Effect[]): Step => ({ effects, next });

// Tables 9-6 to 9-9. The driver is handed a transport that is already connecting, so AE-1 has nothing to do.
const actions = {
  'AE-1': step('Sta4'),
  'AE-2': step('Sta5', 'send'),
  'AE-3': step('Sta6', 'indicate'),
  'AE-4': step('Sta1', 'end', 'close'),
  'AE-5': step('Sta2', 'start-artim'),
  'AE-6': ({ acceptable }) =>
    acceptable
      ? step('Sta3', 'stop-artim', 'indicate')
      : step('Sta13', 'send-version-reject', 'end', 'start-artim'),
  'AE-7': step('Sta6', 'send'),
  'AE-8': step('Sta13', 'send', 'end', 'start-artim'),
  'DT-1': step('Sta6', 'send'),
  'DT-2': step('Sta6', 'indicate'),
  'AR-1': step('Sta7', 'send'),
  'AR-2': step('Sta8', 'indicate'),
  'AR-3': step('Sta1', 'end', 'close'),
  'AR-4': step('Sta13', 'send', 'end', 'start-artim'),
  'AR-5': step('Sta1', 'stop-artim'),
  'AR-6': step('Sta7', 'indicate'),
  'AR-7': step('Sta8', 'send'),
  'AR-8': ({ requestor }) => step(requestor ? 'Sta9' : 'Sta10', 'indicate'),
  'AR-9': step('Sta11', 'send'),
  'AR-10': step('Sta12', 'indicate'),
  'AA-1': step('Sta13', 'send-user-abort', 'end', 'start-artim'),
  'AA-2': step('Sta1', 'stop-artim', 'end', 'close'),
  'AA-3': step('Sta1', 'end', 'close'),
  'AA-4': step('Sta1', 'end'),
  'AA-5': step('Sta1', 'stop-artim', 'end'),
  'AA-6': step('Sta13'),
  'AA-7': step('Sta13', 'send-provider-abort'),
  'AA-8': step('Sta13', 'send-provider-abort', 'end', 'start-artim'),
} satisfies Record<string, Step | ((circumstances: Circumstances) => Step)>;
export type Action = keyof typeof actions;

type Row = Partial<Record<Event, Action>>;

/** What holds in every state with a peer and no close under way, unless the state says otherwise. */
const associated: Row = {
  Evt3: 'AA-8',
  Evt4: 'AA-8',
  Evt6: 'AA-8',
  Evt10: 'AA-8',
  Evt12: 'AA-8',
  Evt13: 'AA-8',
  Evt15: 'AA-1',
  Evt16: 'AA-3',
  Evt17: 'AA-4',
  Evt19: 'AA-8',
};

// Table 9-10
const transitions: Record<State, Row> = {
  Sta1: { Evt1: 'AE-1', Evt5: 'AE-5' },
  Sta2: {
    Evt3: 'AA-1',
    Evt4: 'AA-1',
    Evt6: 'AE-6',
    Evt10: 'AA-1',
    Evt12: 'AA-1',
    Evt13: 'AA-1',
    Evt16: 'AA-2',
    Evt17: 'AA-5',
    Evt18: 'AA-2',
    Evt19: 'AA-1',
  },
  Sta3: { ...associated, Evt7: 'AE-7', Evt8: 'AE-8' },
  Sta4: { Evt2: 'AE-2', Evt15: 'AA-2', Evt17: 'AA-4' },
  Sta5: { ...associated, Evt3: 'AE-3', Evt4: 'AE-4' },
  Sta6: { ...associated, Evt9: 'DT-1', Evt10: 'DT-2', Evt11: 'AR-1', Evt12: 'AR-2' },
  Sta7: { ...associated, Evt10: 'AR-6', Evt12: 'AR-8', Evt13: 'AR-3' },
  Sta8: { ...associated, Evt9: 'AR-7', Evt14: 'AR-4' },
  Sta9: { ...associated, Evt14: 'AR-9' },
  Sta10: { ...associated, Evt13: 'AR-10' },
  Sta11: { ...associated, Evt13: 'AR-3' },
  Sta12: { ...associated, Evt14: 'AR-4' },
  Sta13: {
    Evt3: 'AA-6',
    Evt4: 'AA-6',
    Evt6: 'AA-7',
    Evt10: 'AA-6',
    Evt12: 'AA-6',
    Evt13: 'AA-6',
    Evt16: 'AA-2',
    Evt17: 'AR-5',
    Evt18: 'AA-2',
    Evt19: 'AA-7',
  },
};

/** Undefined where the event cannot happen in the state. */
export function transition(
  state: State,
  event: Event,
  circumstances: Circumstances,
): (Step & { action: Action }) | undefined {
  const action = transitions[state][event];
  if (!action) return undefined;
  const entry = actions[action];
  const { effects, next } = typeof entry === 'function' ? entry(circumstances) : entry;
  return { action, effects, next };
}
