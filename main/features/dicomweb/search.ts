import { UNICODE } from '#app/dicom/decode-text';
import type { Keyword } from '#app/dicom/dictionary';
import type { Level } from '../../library/description';
import { headsOf, isUniversal } from '../../library/key-matching';
import { purgedCount } from '../../library/purged';
import { keywordsAt, levels } from '../../library/selection';
import { keysOf, type Item } from '../../library/sequences';
import { matchesOf } from '../../network/query/matches';
import { uniqueKeys } from '../../network/query/models';
import { queryFor, type Query } from '../../network/query/read-query';
import { Refusal } from '../../network/refusal';
import { attributesOfRow } from './attributes';
import type { Transaction } from './context';
import { chooseNotation, sendDataSets } from './data-sets';
import { written } from './notation';
import { bringOnline } from './objects';
import { HttpError } from './reply';
import { readSearchParameters, type SearchParameters } from './search-parameters';
import { keysOfTarget, urlOf, type Target } from './target';

/** PS3.18 10.6.3.3: all that the index has of the level, and of those above that the path leaves open. */
function returnedKeys(level: Level, target: Target): string[] {
  const named = keysOfTarget(target);
  return levels
    .slice(0, levels.indexOf(level) + 1)
    .flatMap((one) => (uniqueKeys[one] in named ? [] : keywordsAt(one).flatMap(keysOf)));
}

function queryOf(level: Level, target: Target, { keys, included }: SearchParameters): Query {
  const named = Object.entries(keysOfTarget(target));
  const contradicted = named.find(([key, uid]) => keys.get(key) && !keys.get(key)!.split('\\').includes(uid));
  if (contradicted) throw new HttpError(400, `${contradicted[0]} differs from the one in the path.`);
  const returned = [...returnedKeys(level, target), ...included].map((key): [string, string] => [key, '']);
  let query: Query;
  try {
    query = queryFor(level, [...returned, ...keys, ...named], true);
  } catch (error) {
    throw error instanceof Refusal ? new HttpError(400, error.message) : error;
  }
  // C-FIND passes over such a key with a status of warning, which few web clients would show.
  const [unmatched] = [...keys].find(([key, value]) => !isUniversal(value) && !(key in query.keys)) ?? [];
  if (unmatched) throw new HttpError(400, `The attribute ${unmatched} is not supported for matching.`);
  return query;
}

/** QIDO-RS, with the matching of a relational C-FIND. */
export async function serveSearch(transaction: Transaction, level: Level): Promise<void> {
  const { core, reply, root, target } = transaction;
  const { library } = core;
  const notation = chooseNotation(transaction.accepted);
  const asked = readSearchParameters(transaction.parameters);
  const query = queryOf(level, target, asked);
  // The index knows nothing within a purged study, and an empty list would pass for all that it has.
  const studyUid = level === 'study' ? undefined : query.keys.StudyInstanceUID;
  const isPurged = studyUid !== undefined && purgedCount(library, studyUid) > 0;
  using _ = isPurged ? await bringOnline({ ...transaction, target: { ...target, studyUid } }) : null;

  const settings = library.settings();
  const matches = await matchesOf(library, query, settings);
  const end = asked.offset + Math.min(asked.limit, settings.network.maxAnswers || Infinity);
  for (const warning of asked.warnings) reply.warn(warning);
  if (end < matches.count)
    reply.warn(`There are ${matches.count - end} additional results that can be requested`);
  if (asked.offset >= matches.count) return reply.empty();

  const keywords = headsOf([
    ...query.returned,
    'SpecificCharacterSet',
    'InstanceAvailability',
    'RetrieveURL',
  ]).map((keyword): Keyword => (keyword === 'TransferSyntaxUID' ? 'AvailableTransferSyntaxUID' : keyword));
  const answer = (row: Item): string => {
    const uids = row as Record<string, string | undefined>;
    const found = {
      studyUid: uids.StudyInstanceUID,
      seriesUid: uids.SeriesInstanceUID,
      instanceUid: uids.SOPInstanceUID,
    };
    row.SpecificCharacterSet = UNICODE;
    row.InstanceAvailability ??= 'ONLINE';
    row.AvailableTransferSyntaxUID = row.TransferSyntaxUID ?? '';
    row.RetrieveURL = urlOf(root, found);
    return written(attributesOfRow(row, keywords), notation);
  };
  async function* answers(): AsyncGenerator<string[]> {
    for await (const rows of matches.rows(asked.offset, end)) {
      transaction.checkAccess();
      yield rows.map(answer);
    }
  }
  return sendDataSets(reply, notation, answers());
}
