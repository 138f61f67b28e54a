import { setImmediate as breathe } from 'node:timers/promises';
import type { Order } from '#app/contract/orders/orders';
import { DamagedDicomError } from '#app/dicom/errors';
import { explain } from '#main/base/files/system-errors';
import type { Service } from '#main/dimse/acceptor';
import { refuseOperation, type IncomingRequest } from '#main/dimse/association';
import { CommandField, Status } from '#main/dimse/command';
import { printable } from '#main/dimse/ending';
import { encodingOf, readDataSet } from '#main/dimse/identifier';
import { preferredSyntax, UNCOMPRESSED, type Offer } from '#main/dimse/negotiation';
import { QueryStatus } from '../../network/query/statuses';
import { Refusal } from '../../network/refusal';
import type { ServiceContext } from '../../network/service-context';
import { WORKLIST_FIND } from '../../network/worklist/request';
import { encodeAnswer, readWorklistQuery } from './worklist-identifiers';

const ANSWERS_PER_BREATH = 32;

type Search = (keys: Record<string, string>) => Order[];

const offer: Offer = {
  roles: { scu: false, scp: true },
  chooseSyntax: (proposed) => preferredSyntax(proposed, UNCOMPRESSED),
};

async function serve(
  request: IncomingRequest,
  { settings, node }: ServiceContext,
  search: Search,
): Promise<void> {
  const { context, cancelled } = request;
  const identifier = await readDataSet(request.data, context.transferSyntax, node?.characterSet);
  const { keys, asked, partlyIgnored } = readWorklistQuery(identifier, settings.orders.negation);
  const pending = { Status: partlyIgnored ? QueryStatus.KeysUnsupported : Status.Pending };
  const [encoding, characterSet] = [
    encodingOf(context.transferSyntax),
    node?.characterSet ?? identifier.characterSet,
  ];
  const found = search(keys);
  const { maxAnswers } = settings.network;
  const given = maxAnswers ? found.slice(0, maxAnswers) : found;
  for (let start = 0; start < given.length && !cancelled.aborted; start += ANSWERS_PER_BREATH) {
    const next = given.slice(start, start + ANSWERS_PER_BREATH);
    await request.respondEach(
      pending,
      next.map(({ values }) => encodeAnswer(asked, values, encoding, characterSet)),
    );
    await breathe();
  }
  if (cancelled.aborted) return request.respond({ Status: Status.Cancelled });
  if (given.length < found.length)
    throw new Refusal(QueryStatus.TooManyMatches, `There are more than ${maxAnswers} matches.`);
  await request.respond({ Status: Status.Success });
}

function refusalFor(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  return error instanceof DamagedDicomError
    ? new Refusal(QueryStatus.InvalidIdentifier, `The identifier is unreadable. ${error.message}`)
    : new Refusal(QueryStatus.FindFault, `There was an internal fault. ${explain(error)}`);
}

/** The modality worklist SCP for one association. */
export function worklistService(serving: ServiceContext, search: Search): Service {
  return {
    offer: (uid) => (uid === WORKLIST_FIND ? offer : undefined),
    handle: async (request) => {
      if (request.command.CommandField !== CommandField['C-FIND']) return refuseOperation(request);
      try {
        await serve(request, serving, search);
      } catch (error) {
        if (request.association.isOver) return;
        const { status, message, offending } = refusalFor(error);
        serving.notify(`Worklist query by ${serving.peer} failed`, message);
        await request.respond({
          Status: status,
          ErrorComment: printable(message),
          OffendingElement: offending === undefined ? undefined : [offending],
        });
      }
    },
  };
}
