import { AeTitle } from '#app/contract/names';
import { IMPLEMENTATION_CLASS_UID, IMPLEMENTATION_VERSION_NAME } from '#app/dicom/identity';
import {
  EXPLICIT_BIG_ENDIAN,
  EXPLICIT_LITTLE_ENDIAN,
  IMPLICIT_LITTLE_ENDIAN,
} from '#app/dicom/transfer-syntaxes';
import {
  APPLICATION_CONTEXT,
  ContextResult,
  type AnsweredContext,
  type AssociateAccept,
  type AssociateRequest,
  type ExtendedNegotiation,
  type RoleSelection,
  type UserInformation,
} from './pdu';

export const MAX_CONTEXTS = 128;

export const UNCOMPRESSED: readonly string[] = [
  EXPLICIT_LITTLE_ENDIAN,
  IMPLICIT_LITTLE_ENDIAN,
  EXPLICIT_BIG_ENDIAN,
];

export interface Roles {
  scu: boolean;
  scp: boolean;
}

/** An accepted presentation context. */
export interface PresentationContext {
  id: number;
  abstractSyntax: string;
  transferSyntax: string;
  /** Those of this end. */
  roles: Roles;
  /** The acceptor's answer to extended negotiation for the class. */
  extended: Uint8Array | undefined;
}

/** The terms on which the acceptor takes one SOP class. */
export interface Offer {
  roles: Roles;
  chooseSyntax(proposed: readonly string[]): string | undefined;
  answerExtended?(information: Uint8Array): Uint8Array;
}

/** One presentation context that the requestor wants. */
export interface Proposal {
  abstractSyntax: string;
  transferSyntaxes: readonly string[];
  /** Left out, the requestor is the SCU. */
  roles?: Roles;
  extended?: Uint8Array;
}

/** The first supported syntax proposed, except that explicit little endian beats implicit and big endian. */
export function preferredSyntax(
  proposed: readonly string[],
  supported: readonly string[],
): string | undefined {
  const usable = proposed.filter((uid) => supported.includes(uid));
  const beaten = usable[0] === IMPLICIT_LITTLE_ENDIAN || usable[0] === EXPLICIT_BIG_ENDIAN;
  return beaten && usable.includes(EXPLICIT_LITTLE_ENDIAN) ? EXPLICIT_LITTLE_ENDIAN : usable[0];
}

function forClass<Item extends { sopClassUid: string }>(
  items: readonly Item[],
  uid: string,
): Item | undefined {
  return items.find((item) => item.sopClassUid === uid);
}

function userInformation(
  maxLength: number,
  roles: Map<string, Roles>,
  extended: Map<string, Uint8Array>,
): UserInformation {
  return {
    maxLength,
    implementationClassUid: IMPLEMENTATION_CLASS_UID,
    implementationVersionName: IMPLEMENTATION_VERSION_NAME,
    roles: [...roles].map(([sopClassUid, { scu, scp }]): RoleSelection => ({ sopClassUid, scu, scp })),
    extended: [...extended].map(([sopClassUid, information]): ExtendedNegotiation => ({
      sopClassUid,
      information,
    })),
  };
}

export function propose(
  titles: { calledAeTitle: string; callingAeTitle: string },
  proposals: readonly Proposal[],
  maxLength: number,
): AssociateRequest {
  if (proposals.length === 0 || proposals.length > MAX_CONTEXTS)
    throw new RangeError(
      `An association takes 1 to ${MAX_CONTEXTS} presentation contexts, not ${proposals.length}.`,
    );
  for (const title of [titles.calledAeTitle, titles.callingAeTitle]) {
    if (!AeTitle.safeParse(title).success) throw new RangeError(`"${title}" is not a valid AE title.`);
  }
  const roles = new Map<string, Roles>();
  const extended = new Map<string, Uint8Array>();
  const contexts = proposals.map(({ abstractSyntax, transferSyntaxes, ...proposal }, index) => {
    if (proposal.roles) roles.set(abstractSyntax, proposal.roles);
    if (proposal.extended) extended.set(abstractSyntax, proposal.extended);
    return { id: 2 * index + 1, abstractSyntax, transferSyntaxes };
  });
  return {
    type: 'A-ASSOCIATE-RQ',
    protocolVersion: 1,
    calledAeTitle: titles.calledAeTitle,
    callingAeTitle: titles.callingAeTitle,
    applicationContext: APPLICATION_CONTEXT,
    contexts,
    user: userInformation(maxLength, roles, extended),
  };
}

/** Judges each context alone, repeats included. */
export function answer(
  request: AssociateRequest,
  offerFor: (abstractSyntax: string) => Offer | undefined,
  maxLength: number,
): AssociateAccept {
  const roles = new Map<string, Roles>();
  const extended = new Map<string, Uint8Array>();
  const contexts = request.contexts.map(({ id, abstractSyntax, transferSyntaxes }): AnsweredContext => {
    const refuse = (result: number): AnsweredContext => ({
      id,
      result,
      transferSyntax: IMPLICIT_LITTLE_ENDIAN,
    });
    const offer = offerFor(abstractSyntax);
    if (!offer) return refuse(ContextResult.AbstractSyntaxNotSupported);
    const transferSyntax = offer.chooseSyntax(transferSyntaxes);
    if (!transferSyntax) return refuse(ContextResult.TransferSyntaxesNotSupported);

    // A peer that needed role selection and left it out is tolerated.
    const wanted = forClass(request.user.roles, abstractSyntax);
    if (wanted) {
      const granted = { scu: wanted.scu && offer.roles.scp, scp: wanted.scp && offer.roles.scu };
      if (!granted.scu && !granted.scp) return refuse(ContextResult.UserRejection);
      roles.set(abstractSyntax, granted);
    }
    const asked = forClass(request.user.extended, abstractSyntax);
    if (asked && offer.answerExtended) extended.set(abstractSyntax, offer.answerExtended(asked.information));
    return { id, result: ContextResult.Accepted, transferSyntax };
  });
  return {
    ...request,
    type: 'A-ASSOCIATE-AC',
    protocolVersion: 1,
    contexts,
    user: userInformation(maxLength, roles, extended),
  };
}

/** The contexts that both ends may use. An answer that names a syntax which was never proposed is no agreement. */
export function agreedContexts(
  request: AssociateRequest,
  accept: AssociateAccept,
  end: 'requestor' | 'acceptor',
): PresentationContext[] {
  return accept.contexts.flatMap(({ id, result, transferSyntax }) => {
    const proposed = request.contexts.find((context) => context.id === id);
    if (result !== ContextResult.Accepted || !proposed?.transferSyntaxes.includes(transferSyntax)) return [];
    const { abstractSyntax } = proposed;
    const wanted = forClass(request.user.roles, abstractSyntax);
    const granted = forClass(accept.user.roles, abstractSyntax);
    const [scu, scp] =
      wanted && granted ? [wanted.scu && granted.scu, wanted.scp && granted.scp] : [true, false];
    const roles = end === 'requestor' ? { scu, scp } : { scu: scp, scp: scu };
    return {
      id,
      abstractSyntax,
      transferSyntax,
      roles,
      extended: forClass(accept.user.extended, abstractSyntax)?.information,
    };
  });
}
