import { storageClasses, type StorageClass } from '#app/dicom/sop-classes';
import {
  EXPLICIT_LITTLE_ENDIAN,
  IMPLICIT_LITTLE_ENDIAN,
  transferSyntaxes,
} from '#app/dicom/transfer-syntaxes';
import type { RequestHandler } from '#main/dimse/association';
import { MAX_CONTEXTS, UNCOMPRESSED, type Proposal } from '#main/dimse/negotiation';
import { associate } from '#main/network/nodes/associate';
import { releaseWhenDone } from '#main/network/nodes/operation';
import type { Peer } from '#main/network/nodes/peer';
import { storageOffer } from '../storage/offer';
import { requestRetrieval, retrieveProposals, type Result, type Retrieval } from './request';

const ROOM = MAX_CONTEXTS - 3;
const PLAIN = [EXPLICIT_LITTLE_ENDIAN, IMPLICIT_LITTLE_ENDIAN];
/** Lossless first, for a peer that compresses as it sends. */
const compressed = (['no', 'maybe', 'yes'] as const).flatMap((kind) =>
  transferSyntaxes
    .filter(({ uid, lossy }) => lossy === kind && !UNCOMPRESSED.includes(uid))
    .map(({ uid }) => uid),
);
const COMMONEST = ['70', '90', '80', '50', '91', '51', '57'].map(
  (end) => `${IMPLICIT_LITTLE_ENDIAN}.4.${end}`,
);

export interface Get extends Retrieval {
  /** The SOP classes that the peer says the target holds, if it says. */
  classes: readonly string[];
  store: RequestHandler;
  /** How many different objects have come so far. */
  received(): number;
}

const rarity = ({ name, kind }: StorageClass): number =>
  /retired|DICOS|Eddy/i.test(name) || kind === 'non-patient'
    ? 2
    : Number(kind === 'private' || kind === 'other');

const inChunks = <T>(list: readonly T[]): T[][] =>
  Array.from({ length: Math.ceil(list.length / ROOM) }, (_, i) => list.slice(i * ROOM, (i + 1) * ROOM));

/**
 * The storage contexts for each try. C-GET has the receiver propose them blind, and all pairs of class and
 * syntax do not fit one association, so what one try could not carry is left to the next.
 */
function storageRounds({ node, settings }: Peer, known: readonly string[]): Proposal[][] {
  const wanted = (uid: string): boolean => !!storageOffer(uid, node.aeTitle, settings);
  const context = (abstractSyntax: string, syntaxes: readonly string[]): Proposal => ({
    abstractSyntax,
    transferSyntaxes: syntaxes,
    roles: { scu: false, scp: true },
  });
  const every = [
    ...settings.network.extraStorageClasses,
    ...storageClasses.toSorted((a, b) => rarity(a) - rarity(b)).map(({ uid }) => uid),
  ];
  const blind = (classes: readonly string[]): Proposal[][] =>
    [[...new Set([...node.transferSyntaxes, ...UNCOMPRESSED, ...compressed])], compressed, PLAIN].flatMap(
      (syntaxes) => inChunks(classes.filter(wanted).map((uid) => context(uid, syntaxes))),
    );
  const classes = known.filter(wanted);
  if (classes.length === 0 || classes.length > ROOM / 2) return blind(every);
  // With a context for each syntax, the peer can send every object as it is stored.
  const singles = [...new Set([...node.transferSyntaxes, ...COMMONEST, ...compressed, ...UNCOMPRESSED])];
  const offers = [PLAIN, ...singles.map((uid) => [uid])].slice(0, Math.floor(ROOM / classes.length));
  return [classes.flatMap((uid) => offers.map((syntaxes) => context(uid, syntaxes))), ...blind(every)];
}

/** The C-GET SCU. */
export async function get(peer: Peer, options: Get): Promise<Result> {
  let result: Result | undefined;
  for (const storage of storageRounds(peer, options.classes)) {
    const proposals = [...retrieveProposals(peer, 'get', options.target), ...storage];
    const association = await associate(peer, {
      purpose: 'retrieve',
      proposals,
      handler: options.store,
      signal: options.signal,
    });
    let round: Result;
    try {
      round = await requestRetrieval(peer, association, options);
    } finally {
      await releaseWhenDone(association);
    }
    const total = Math.max(round.total, result?.total ?? 0);
    const sent = options.received();
    if (!result && round.failed === 0) return round;
    if (total > 0 && sent >= total)
      return { total, sent, failed: 0, warned: round.warned, warning: round.warned > 0 };
    result = { ...(result ?? round), total, sent, failed: Math.max(total - sent, 0) };
  }
  return result!;
}
