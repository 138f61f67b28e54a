import {
  ItemCode,
  PDU_HEADER_LENGTH,
  PduCode,
  PDV_HEADER_LENGTH,
  type AnsweredContext,
  type AssociateFields,
  type ControlPdu,
  type FragmentHeader,
  type ProposedContext,
  type UserInformation,
} from './pdu';

const text = (value: string): Buffer => Buffer.from(value, 'latin1');
const title = (value: string): Buffer => text(value.padEnd(16).slice(0, 16));

function uint(value: number, size: 2 | 4): Buffer {
  const bytes = Buffer.alloc(size);
  bytes.writeUIntBE(value, 0, size);
  return bytes;
}

function framed(code: number, lengthSize: 2 | 4, parts: readonly Uint8Array[]): Buffer {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  return Buffer.concat([Buffer.of(code, 0), uint(length, lengthSize), ...parts]);
}

const item = (code: number, ...parts: Uint8Array[]): Buffer => framed(code, 2, parts);

function proposedContext({ id, abstractSyntax, transferSyntaxes }: ProposedContext): Buffer {
  return item(
    ItemCode.ProposedContext,
    Buffer.of(id, 0, 0, 0),
    item(ItemCode.AbstractSyntax, text(abstractSyntax)),
    ...transferSyntaxes.map((uid) => item(ItemCode.TransferSyntax, text(uid))),
  );
}

function answeredContext({ id, result, transferSyntax }: AnsweredContext): Buffer {
  return item(
    ItemCode.AnsweredContext,
    Buffer.of(id, 0, result, 0),
    item(ItemCode.TransferSyntax, text(transferSyntax)),
  );
}

function userInformation(user: UserInformation): Buffer {
  const forClass = (code: number, uid: string, rest: Uint8Array): Buffer =>
    item(code, uint(uid.length, 2), text(uid), rest);
  return item(
    ItemCode.UserInformation,
    item(ItemCode.MaxLength, uint(user.maxLength, 4)),
    item(ItemCode.ImplementationClass, text(user.implementationClassUid)),
    ...user.roles.map(({ sopClassUid, scu, scp }) =>
      forClass(ItemCode.RoleSelection, sopClassUid, Buffer.of(Number(scu), Number(scp))),
    ),
    item(ItemCode.ImplementationVersion, text(user.implementationVersionName)),
    ...user.extended.map(({ sopClassUid, information }) =>
      forClass(ItemCode.ExtendedNegotiation, sopClassUid, information),
    ),
  );
}

function associate<Context>(pdu: AssociateFields<Context>, context: (context: Context) => Buffer): Buffer[] {
  return [
    uint(pdu.protocolVersion, 2),
    Buffer.alloc(2),
    title(pdu.calledAeTitle),
    title(pdu.callingAeTitle),
    Buffer.alloc(32),
    item(ItemCode.ApplicationContext, text(pdu.applicationContext)),
    ...pdu.contexts.map(context),
    userInformation(pdu.user),
  ];
}

function body(pdu: ControlPdu): Buffer[] {
  switch (pdu.type) {
    case 'A-ASSOCIATE-RQ':
      return associate(pdu, proposedContext);
    case 'A-ASSOCIATE-AC':
      return associate(pdu, answeredContext);
    case 'A-ASSOCIATE-RJ':
      return [Buffer.of(0, pdu.result, pdu.source, pdu.reason)];
    case 'A-RELEASE-RQ':
    case 'A-RELEASE-RP':
      return [Buffer.alloc(4)];
    case 'A-ABORT':
      return [Buffer.of(0, 0, pdu.source, pdu.reason)];
  }
}

export function encodePdu(pdu: ControlPdu): Buffer {
  return framed(PduCode[pdu.type], 4, body(pdu));
}

/** What goes before `length` bytes to make them a P-DATA-TF of one fragment (PS3.8 9.3.5 and E.2). */
export function encodeDataHeader({ contextId, command, last }: FragmentHeader, length: number): Buffer {
  const header = Buffer.allocUnsafe(PDU_HEADER_LENGTH + PDV_HEADER_LENGTH);
  header[0] = PduCode['P-DATA-TF'];
  header[1] = 0;
  header.writeUInt32BE(length + PDV_HEADER_LENGTH, 2);
  header.writeUInt32BE(length + 2, 6);
  header[10] = contextId;
  header[11] = (command ? 1 : 0) | (last ? 2 : 0);
  return header;
}
