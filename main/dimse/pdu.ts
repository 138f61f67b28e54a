// The protocol data units of PS3.8 9.3, as plain data.

export const APPLICATION_CONTEXT = '1.2.840.10008.3.1.1.1';
export const PDU_HEADER_LENGTH = 6;
export const PDV_HEADER_LENGTH = 6;
/** 128 contexts of 64 transfer syntaxes each come to about 300 KiB. */
export const MAX_ASSOCIATION_PDU_LENGTH = 2 ** 20;

export const PduCode = {
  'A-ASSOCIATE-RQ': 1,
  'A-ASSOCIATE-AC': 2,
  'A-ASSOCIATE-RJ': 3,
  'P-DATA-TF': 4,
  'A-RELEASE-RQ': 5,
  'A-RELEASE-RP': 6,
  'A-ABORT': 7,
} as const;

export const ItemCode = {
  ApplicationContext: 0x10,
  ProposedContext: 0x20,
  AnsweredContext: 0x21,
  AbstractSyntax: 0x30,
  TransferSyntax: 0x40,
  UserInformation: 0x50,
  MaxLength: 0x51,
  ImplementationClass: 0x52,
  RoleSelection: 0x54,
  ImplementationVersion: 0x55,
  ExtendedNegotiation: 0x56,
} as const;

export const ContextResult = {
  Accepted: 0,
  UserRejection: 1,
  NoReason: 2,
  AbstractSyntaxNotSupported: 3,
  TransferSyntaxesNotSupported: 4,
} as const;

export const AbortSource = { User: 0, Provider: 2 } as const;

export const AbortReason = {
  Unspecified: 0,
  UnknownPdu: 1,
  UnexpectedPdu: 2,
  UnknownParameter: 4,
  UnexpectedParameter: 5,
  BadParameterValue: 6,
} as const;

export interface ProposedContext {
  id: number;
  abstractSyntax: string;
  transferSyntaxes: readonly string[];
}

export interface AnsweredContext {
  id: number;
  result: number;
  /** Means nothing unless the context was accepted. */
  transferSyntax: string;
}

/** The requestor's roles, in the answer as in the request (PS3.7 D.3.3.4). */
export interface RoleSelection {
  sopClassUid: string;
  scu: boolean;
  scp: boolean;
}

export interface ExtendedNegotiation {
  sopClassUid: string;
  information: Uint8Array;
}

export interface UserInformation {
  /** The longest P-DATA-TF that the sender of this item takes; 0 is no limit. */
  maxLength: number;
  implementationClassUid: string;
  implementationVersionName: string;
  roles: readonly RoleSelection[];
  extended: readonly ExtendedNegotiation[];
}

export interface AssociateFields<Context> {
  protocolVersion: number;
  calledAeTitle: string;
  callingAeTitle: string;
  applicationContext: string;
  contexts: readonly Context[];
  user: UserInformation;
}

export interface AssociateRequest extends AssociateFields<ProposedContext> {
  type: 'A-ASSOCIATE-RQ';
}

export interface AssociateAccept extends AssociateFields<AnsweredContext> {
  type: 'A-ASSOCIATE-AC';
}

export interface AssociateReject {
  type: 'A-ASSOCIATE-RJ';
  /** 1 is permanent, 2 transient. */
  result: number;
  source: number;
  reason: number;
}

export interface Abort {
  type: 'A-ABORT';
  source: number;
  reason: number;
}

export type ControlPdu =
  | AssociateRequest
  | AssociateAccept
  | AssociateReject
  | { type: 'A-RELEASE-RQ' }
  | { type: 'A-RELEASE-RP' }
  | Abort;

export interface FragmentHeader {
  contextId: number;
  /** Whether the bytes belong to a command set rather than a data set. */
  command: boolean;
  /** Whether the bytes complete it. */
  last: boolean;
}

/** As much of one presentation data value as has arrived. P-DATA-TF PDUs are never gathered whole. */
export interface DataPiece extends FragmentHeader {
  type: 'P-DATA-TF';
  bytes: Uint8Array;
}

export type Pdu = ControlPdu | DataPiece;

/** The peer broke the protocol. The message completes the sentence "It sent …". */
export class ProtocolError extends Error {
  constructor(
    message: string,
    readonly reason: number = AbortReason.BadParameterValue,
  ) {
    super(message);
  }
}
