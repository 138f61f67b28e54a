import {
  AbortReason,
  ItemCode,
  PduCode,
  PDV_HEADER_LENGTH,
  ProtocolError,
  type AnsweredContext,
  type AssociateFields,
  type ControlPdu,
  type ProposedContext,
  type UserInformation,
} from './pdu';

const FIXED_FIELDS_LENGTH = 68;
const MAX_CLASS_ITEMS = 256;

/** Peers pad titles and UIDs with spaces or NULs, whatever the standard says. */
function text(bytes: Buffer | undefined): string {
  return (bytes?.toString('latin1').split('\0', 1)[0] ?? '').trim();
}

function need(bytes: Buffer, length: number, what: string): void {
  if (bytes.length < length) throw new ProtocolError(`${what} that is cut short`);
}

/** Finds items by type. Unknown types are never asked for, and so are skipped (PS3.8 9.3.1). */
function itemsIn(bytes: Buffer): (code: number) => Buffer[] {
  const found = new Map<number, Buffer[]>();
  for (let position = 0; position < bytes.length;) {
    need(bytes, position + 4, 'an association item');
    const end = position + 4 + bytes.readUInt16BE(position + 2);
    need(bytes, end, 'an association item');
    const code = bytes.readUInt8(position);
    if (!found.has(code)) found.set(code, []);
    found.get(code)!.push(bytes.subarray(position + 4, end));
    position = end;
  }
  return (code) => found.get(code) ?? [];
}

function proposedContext(bytes: Buffer): ProposedContext {
  const items = itemsIn(bytes.subarray(4));
  return {
    id: bytes.readUInt8(0),
    abstractSyntax: text(items(ItemCode.AbstractSyntax)[0]),
    transferSyntaxes: items(ItemCode.TransferSyntax).map(text),
  };
}

/** Some peers leave out the transfer syntax of a context that they reject. */
function answeredContext(bytes: Buffer): AnsweredContext {
  const transferSyntax = text(itemsIn(bytes.subarray(4))(ItemCode.TransferSyntax)[0]);
  return { id: bytes.readUInt8(0), result: bytes.readUInt8(2), transferSyntax };
}

function classItems(items: Buffer[], restLength: number, what: string): [string, Buffer][] {
  if (items.length > MAX_CLASS_ITEMS)
    throw new ProtocolError(`${what} for more than ${MAX_CLASS_ITEMS} classes`);
  return items.map((bytes) => {
    need(bytes, 2, what);
    const end = 2 + bytes.readUInt16BE(0);
    need(bytes, end + restLength, what);
    return [text(bytes.subarray(2, end)), bytes.subarray(end)];
  });
}

function userInformation(bytes: Buffer = Buffer.alloc(0)): UserInformation {
  const items = itemsIn(bytes);
  const [length = Buffer.alloc(4)] = items(ItemCode.MaxLength);
  need(length, 4, 'a maximum length');
  const maxLength = length.readUInt32BE(0);
  if (maxLength > 0 && maxLength < PDV_HEADER_LENGTH + 2)
    throw new ProtocolError(`a maximum PDU length of ${maxLength}, which leaves no room for data`);
  return {
    maxLength,
    implementationClassUid: text(items(ItemCode.ImplementationClass)[0]),
    implementationVersionName: text(items(ItemCode.ImplementationVersion)[0]),
    roles: classItems(items(ItemCode.RoleSelection), 2, 'a role selection').map(([sopClassUid, rest]) => ({
      sopClassUid,
      scu: rest[0] !== 0,
      scp: rest[1] !== 0,
    })),
    extended: classItems(items(ItemCode.ExtendedNegotiation), 0, 'an extended negotiation').map(
      ([sopClassUid, rest]) => ({ sopClassUid, information: Uint8Array.from(rest) }),
    ),
  };
}

function associate<Context>(
  body: Buffer,
  contextCode: number,
  context: (bytes: Buffer) => Context,
): AssociateFields<Context> {
  need(body, FIXED_FIELDS_LENGTH, 'an association PDU');
  const items = itemsIn(body.subarray(FIXED_FIELDS_LENGTH));
  const ids = new Set<number>();
  const contexts = items(contextCode).map((bytes) => {
    need(bytes, 4, 'a presentation context');
    const id = bytes.readUInt8(0);
    if (ids.has(id)) throw new ProtocolError(`two presentation contexts numbered ${id}`);
    ids.add(id);
    return context(bytes);
  });
  return {
    protocolVersion: body.readUInt16BE(0),
    calledAeTitle: text(body.subarray(4, 20)),
    callingAeTitle: text(body.subarray(20, 36)),
    applicationContext: text(items(ItemCode.ApplicationContext)[0]),
    contexts,
    user: userInformation(items(ItemCode.UserInformation)[0]),
  };
}

/** Decodes what follows the header of any PDU but a P-DATA-TF. */
export function decodePdu(code: number, body: Buffer): ControlPdu {
  need(body, 4, 'a PDU');
  switch (code) {
    case PduCode['A-ASSOCIATE-RQ']:
      return { type: 'A-ASSOCIATE-RQ', ...associate(body, ItemCode.ProposedContext, proposedContext) };
    case PduCode['A-ASSOCIATE-AC']:
      return { type: 'A-ASSOCIATE-AC', ...associate(body, ItemCode.AnsweredContext, answeredContext) };
    case PduCode['A-ASSOCIATE-RJ']:
      return {
        type: 'A-ASSOCIATE-RJ',
        result: body.readUInt8(1),
        source: body.readUInt8(2),
        reason: body.readUInt8(3),
      };
    case PduCode['A-RELEASE-RQ']:
      return { type: 'A-RELEASE-RQ' };
    case PduCode['A-RELEASE-RP']:
      return { type: 'A-RELEASE-RP' };
    case PduCode['A-ABORT']:
      return { type: 'A-ABORT', source: body.readUInt8(2), reason: body.readUInt8(3) };
    default:
      throw new ProtocolError(`a PDU of unknown type ${code}`, AbortReason.UnknownPdu);
  }
}
