import { setImmediate as nextTurn } from 'node:timers/promises';
import type { DataSet } from '#app/dicom/data-set';
import type { IncomingRequest } from '#main/dimse/association';
import { Status } from '#main/dimse/command';
import { encodingOf } from '#main/dimse/identifier';
import { Refusal } from '../refusal';
import type { ServiceContext } from '../service-context';
import { answerEncoder } from './answers';
import { matchesOf } from './matches';
import type { Query } from './read-query';
import { QueryStatus } from './statuses';

/** Writes to a fast peer never wait, so without a pause a C-CANCEL would not be read, nor anyone else served. */
const ANSWERS_PER_TURN = 32;

export async function serveFind(
  request: IncomingRequest,
  identifier: DataSet,
  query: Query,
  { library, settings, node }: ServiceContext,
): Promise<void> {
  const { association, context, cancelled } = request;
  const { maxAnswers } = settings.network;
  const pending = { Status: query.partlyIgnored ? QueryStatus.KeysUnsupported : Status.Pending };
  const encode = answerEncoder(query, {
    encoding: encodingOf(context.transferSyntax),
    characterSet: node?.characterSet ?? identifier.characterSet,
    retrieveAeTitle: association.terms.calledAeTitle,
  });
  let allowed = maxAnswers || Infinity;
  for await (const rows of (await matchesOf(library, query, settings)).rows()) {
    for (let start = 0; start < rows.length; start += ANSWERS_PER_TURN) {
      await nextTurn();
      if (cancelled.aborted) return request.respond({ Status: Status.Cancelled });
      const next = rows.slice(start, start + ANSWERS_PER_TURN);
      await request.respondEach(pending, next.slice(0, allowed).map(encode));
      if ((allowed -= next.length) < 0)
        throw new Refusal(QueryStatus.TooManyMatches, `There are more than ${maxAnswers} matches.`);
    }
  }
  await request.respond({ Status: cancelled.aborted ? Status.Cancelled : Status.Success });
}
