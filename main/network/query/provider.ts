import type { ServiceName } from '#app/contract/settings';
import { DamagedDicomError } from '#app/dicom/errors';
import { explain } from '#main/base/files/system-errors';
import type { Service } from '#main/dimse/acceptor';
import { refuseOperation, type IncomingRequest } from '#main/dimse/association';
import { CommandField } from '#main/dimse/command';
import { printable } from '#main/dimse/ending';
import { readDataSet } from '#main/dimse/identifier';
import { preferredSyntax, UNCOMPRESSED, type Offer } from '#main/dimse/negotiation';
import { Refusal } from '../refusal';
import type { ServiceContext } from '../service-context';
import { models, type Model } from './models';
import { readQuery, readRetrieval } from './read-query';
import { serveFind } from './serve-find';
import { serveGet } from './serve-get';
import { serveMove } from './serve-move';
import { QueryStatus } from './statuses';

const commands = {
  find: CommandField['C-FIND'],
  move: CommandField['C-MOVE'],
  get: CommandField['C-GET'],
} as const satisfies { [S in ServiceName]?: number };
type Operation = keyof typeof commands;

export const queryClasses: ReadonlyMap<string, { model: Model; operation: Operation }> = new Map(
  Object.values(models).flatMap((model) =>
    (Object.keys(commands) as Operation[]).map((operation) => [model[operation], { model, operation }]),
  ),
);

const offer: Offer = {
  roles: { scu: false, scp: true },
  chooseSyntax: (proposed) => preferredSyntax(proposed, UNCOMPRESSED),
  // PS3.4 C.5: the first byte asks for relational operation. Nothing that the others ask for is granted.
  answerExtended: (asked) => Uint8Array.from(asked, (byte, i) => Number(i === 0 && byte === 1)),
};

/** The query/retrieve SCP for one association. */
export function queryService(serving: ServiceContext, served: readonly ServiceName[]): Service {
  return {
    offer: (uid) => {
      const operation = queryClasses.get(uid)?.operation;
      return operation && served.includes(operation) ? offer : undefined;
    },
    handle: async (request) => {
      const { model, operation } = queryClasses.get(request.context.abstractSyntax)!;
      if (request.command.CommandField !== commands[operation]) return refuseOperation(request);
      try {
        await perform(request, model, operation, serving);
      } catch (error) {
        if (request.association.isOver) return;
        const { status, message, offending } = refusalFor(error, operation);
        serving.notify(`${operation === 'find' ? 'Query' : 'Retrieval'} by ${serving.peer} failed`, message);
        await request.respond({
          Status: status,
          ErrorComment: printable(message),
          OffendingElement: offending === undefined ? undefined : [offending],
        });
      }
    },
  };
}

async function perform(
  request: IncomingRequest,
  model: Model,
  operation: Operation,
  serving: ServiceContext,
): Promise<void> {
  const { data, context } = request;
  const identifier = await readDataSet(data, context.transferSyntax, serving.node?.characterSet);
  const relational = context.extended?.[0] === 1;
  if (operation === 'find')
    return serveFind(request, identifier, readQuery(identifier, model, relational), serving);
  const serve = operation === 'move' ? serveMove : serveGet;
  return serve(request, readRetrieval(identifier, model, relational), serving);
}

function refusalFor(error: unknown, operation: Operation): Refusal {
  if (error instanceof Refusal) return error;
  if (error instanceof DamagedDicomError)
    return new Refusal(QueryStatus.InvalidIdentifier, `The identifier is unreadable. ${error.message}`);
  const status = operation === 'find' ? QueryStatus.FindFault : QueryStatus.RetrieveFault;
  return new Refusal(status, `There was an internal fault. ${explain(error)}`);
}
