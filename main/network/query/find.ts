import { messageOf } from '#app/base/errors';
import type { QueryLevel } from '#app/contract/nodes';
import { standardVr, tagOf } from '#app/dicom/dictionary';
import { DamagedDicomError } from '#app/dicom/errors';
import type { Matches, Match } from '#app/dicom/match';
import { EXPLICIT_LITTLE_ENDIAN } from '#app/dicom/transfer-syntaxes';
import type { Association } from '#main/dimse/association';
import { CommandField, isPending, Status } from '#main/dimse/command';
import { encodeIdentifier, flatten, pathOf, readDataSet } from '#main/dimse/identifier';
import { UNCOMPRESSED, type PresentationContext } from '#main/dimse/negotiation';
import { isUniversal, valueTest } from '#main/library/key-matching';
import { associate } from '#main/network/nodes/associate';
import { abortIfStuck, releaseWhenDone } from '#main/network/nodes/operation';
import { needIdentitiesAllowed, type Peer } from '#main/network/nodes/peer';
import { describeStatus, isTransientStatus } from '#main/network/nodes/status';
import { PeerError } from '../../dimse/peer-error';
import { findOnWeb } from '../web/qido';
import { levelNames, uniqueKeys } from './models';
import { levelOfKey, modelsFor, usualKeys, volunteeredKeys } from './request-keys';

/** Bounds the memory that a peer's answers can take. */
const MAX_MATCHES = 500_000;
const CANCELLED = 'The search was cancelled, so there may be more.';

export interface Query {
  level: QueryLevel;
  keys: Record<string, string>;
  /** 0 sets none. */
  limit: number;
  signal: AbortSignal;
}

const isSingle = (value = ''): boolean => /^[^*?\\]+$/.test(value);
const asked = (names: readonly string[]): Match => Object.fromEntries(names.map((name) => [name, '']));

/** One search on one association. */
class Search {
  readonly found = new Map<string, Match>();
  incomplete = '';

  constructor(
    private readonly peer: Peer,
    private readonly association: Association,
    private readonly context: PresentationContext,
    /** From the top of the model down to the level wanted. */
    private readonly levels: readonly QueryLevel[],
    private readonly query: Query,
  ) {}

  /** One C-FIND. Each match goes into `rows`, on top of what is known of its parents. */
  async ask(level: QueryLevel, keys: Match, parents: Match, rows: Map<string, Match>): Promise<void> {
    const { association, context, query } = this;
    const { characterSet, declareCharacterSet: declare } = this.peer.node;
    const limit = Math.min((rows === this.found && query.limit) || MAX_MATCHES, MAX_MATCHES);
    const enough = new AbortController();
    const stop = AbortSignal.any([query.signal, enough.signal]);
    using _ = abortIfStuck(association, stop);
    const identifier = encodeIdentifier(
      { ...keys, QueryRetrieveLevel: levelNames[level] },
      context.transferSyntax,
      {
        characterSet,
        declare,
      },
    );
    const command = {
      CommandField: CommandField['C-FIND'],
      AffectedSOPClassUID: context.abstractSyntax,
      Priority: 0,
    };
    const returned = [...Object.keys(keys), ...volunteeredKeys];
    let responses = 0;
    for await (const response of association.responses(context, command, identifier, stop)) {
      if (stop.aborted) continue;
      if (!isPending(response.status)) {
        if (response.status === Status.Success) continue;
        const message = `It ended the query: ${describeStatus(response)}`;
        throw new PeerError(message, isTransientStatus(response.status));
      }
      if (!response.data) continue;
      const match = flatten(await readDataSet(response.data, context.transferSyntax, characterSet), returned);
      const row = { ...match, ...parents };
      for (const key of volunteeredKeys) row[key] = match[key] || (parents[key] ?? '');
      // A repeat replaces its row, but one UID under two patients or studies is two rows.
      const name = row[uniqueKeys[level]]
        ? JSON.stringify(Object.values(uniqueKeys).map((key) => row[key]))
        : String(rows.size);
      if (++responses > MAX_MATCHES || (rows.size >= limit && !rows.has(name))) {
        this.incomplete = `There are more than ${limit} matches. Narrow the search to see the rest.`;
        enough.abort();
      } else rows.set(name, row);
    }
    if (query.signal.aborted) this.incomplete ||= CANCELLED;
  }

  /** A hierarchical search (PS3.4 C.4.1.2.1) names one parent at each level, so the parents are looked up first. */
  async descend(depth: number, parents: Match): Promise<void> {
    const { levels, query } = this;
    const level = levels[depth]!;
    const unique = uniqueKeys[level];
    const own = Object.entries(query.keys).filter(([key]) => levelOfKey(key, levels) === level);
    const above = levels.slice(0, depth).map((one) => [uniqueKeys[one], parents[uniqueKeys[one]]!] as const);
    const keys = { [unique]: '', ...Object.fromEntries([...own, ...above]) };
    if (level === query.level) return this.ask(level, keys, parents, this.found);
    if (own.length === 1 && isSingle(keys[unique]))
      return this.descend(depth + 1, { ...parents, [unique]: keys[unique]! });
    const rows = new Map<string, Match>();
    await this.ask(level, keys, parents, rows);
    for (const row of rows.values()) {
      if (this.incomplete) return;
      if (row[unique]) await this.descend(depth + 1, row);
    }
  }
}

async function findByDimse(peer: Peer, query: Query): Promise<Matches> {
  const { node } = peer;
  const candidates = modelsFor(node, query.level);
  if (candidates.length === 0)
    throw new PeerError(`The query model that is set for it has no ${query.level} level.`, false);
  const extended = node.relational ? Uint8Array.of(1) : undefined;
  const proposals = candidates.map(({ find }) => ({
    abstractSyntax: find,
    transferSyntaxes: UNCOMPRESSED,
    extended,
  }));
  const association = await associate(peer, { purpose: 'query', proposals, signal: query.signal });
  try {
    const model = candidates.find(({ find }) => association.findContext(find));
    if (!model) {
      const names = candidates.map(({ name }) => name).join(', ');
      throw new PeerError(`It does not accept queries from this station (offered: ${names}).`, false);
    }
    const context = association.findContext(model.find)!;
    const levels = model.levels.slice(0, model.levels.indexOf(query.level) + 1);
    const search = new Search(peer, association, context, levels, query);
    try {
      if (context.extended?.[0] !== 1) await search.descend(0, {});
      else
        await search.ask(
          query.level,
          { ...asked(levels.map((one) => uniqueKeys[one])), ...query.keys },
          {},
          search.found,
        );
    } catch (error) {
      const damaged = error instanceof DamagedDicomError;
      const message = `${damaged ? 'It sent an answer that cannot be read. ' : ''}${messageOf(error)}`;
      if (query.signal.aborted) search.incomplete ||= CANCELLED;
      else if (search.found.size > 0) search.incomplete ||= `The list is incomplete. ${message}`;
      else throw damaged ? new PeerError(message, false) : error;
    }
    return { matches: [...search.found.values()], incomplete: search.incomplete };
  } finally {
    await releaseWhenDone(association);
  }
}

/** An archive answers a malformed date or time with no matches, which would look like a real result. */
export function checkDates(keys: Match): void {
  for (const [key, value] of Object.entries(keys)) {
    const keyword = pathOf(key).at(-1)!;
    if (!isUniversal(value) && ['DA', 'TM', 'DT'].includes(standardVr(tagOf(keyword)) ?? ''))
      valueTest(keyword, value);
  }
}

/** Searches a node. Once there is a match, a failure or a cancellation only makes the list incomplete. */
export async function find(peer: Peer, query: Query): Promise<Matches> {
  const usual = [...(query.level === 'study' ? usualKeys.patient : []), ...usualKeys[query.level]];
  const keys = { ...asked(usual), ...query.keys };
  // A bad key is the caller's mistake, whether or not the peer can be reached.
  encodeIdentifier(keys, EXPLICIT_LITTLE_ENDIAN);
  checkDates(keys);
  needIdentitiesAllowed(peer.node);
  try {
    return await (peer.node.protocol === 'dicomweb' ? findOnWeb : findByDimse)(peer, { ...query, keys });
  } catch (error) {
    if (query.signal.aborted) return { matches: [], incomplete: CANCELLED };
    throw error;
  }
}
