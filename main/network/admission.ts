import type { ServiceName } from '#app/contract/settings';
import type { Service } from '#main/dimse/acceptor';
import { refuseOperation, type RequestHandler } from '#main/dimse/association';
import type { AssociateRequest } from '#main/dimse/pdu';
import { commitmentService } from './commitment/provider';
import type { Reporter } from './commitment/reporter';
import { queryClasses, queryService } from './query/provider';
import { syntaxToReturn } from './query/serve-get';
import type { ServiceContext } from './service-context';
import { storageService, type StorageContext } from './storage/provider';
import { verificationService } from './verification/provider';
import { WORKLIST_FIND } from './worklist/request';

export interface ServiceOptions {
  /** Those of the listener. */
  served: readonly ServiceName[];
  /** Why the caller may not query, retrieve or ask for commitment, or empty. */
  barred: string;
  storage: StorageContext;
  reporter: Reporter;
  commitmentReported: RequestHandler;
}

/** Storage runs both ways: to us, and back to a caller that takes the SCP role for its C-GET. */
function twoWayStorage(
  request: AssociateRequest,
  serving: ServiceContext,
  { served, barred, storage }: ServiceOptions,
): Service {
  const service = storageService(storage);
  const mayGet = served.includes('get') && !barred;
  return {
    offer: (uid) => {
      const offer = service.offer(uid);
      const scu = mayGet && request.user.roles.some((role) => role.sopClassUid === uid && role.scp);
      const scp = served.includes('store');
      if (!offer || !(scu || scp)) return undefined;
      const chooseSyntax = (proposed: readonly string[]): string | undefined => {
        const preferred = offer.chooseSyntax(proposed);
        return scu && preferred ? syntaxToReturn(serving.library, uid, preferred, proposed) : preferred;
      };
      return { ...offer, roles: { scu, scp }, chooseSyntax };
    },
    handle: (incoming) => (incoming.context.roles.scp ? service.handle : refuseOperation)(incoming),
  };
}

/** The services that one association is offered. */
export function servicesFor(
  request: AssociateRequest,
  serving: ServiceContext,
  options: ServiceOptions,
): Service[] {
  const { served, barred, reporter, commitmentReported: reported } = options;
  return [
    twoWayStorage(request, serving, options),
    ...(served.includes('echo') ? [verificationService] : []),
    ...(barred ? [] : [queryService(serving, served)]),
    ...(served.includes('commitment') ? [commitmentService(serving, { barred, reporter, reported })] : []),
  ];
}

/** `only` where nothing else that it proposes could be of use without a query or retrieval. */
export function proposesQueries({ contexts, user }: AssociateRequest): 'no' | 'also' | 'only' {
  const classes = contexts.map(({ abstractSyntax }) => abstractSyntax);
  const isQuery = (uid: string): boolean => queryClasses.has(uid) || uid === WORKLIST_FIND;
  if (!classes.some(isQuery)) return 'no';
  const isForGet = (uid: string): boolean => user.roles.some((role) => role.sopClassUid === uid && !role.scu);
  return classes.every((uid) => isQuery(uid) || isForGet(uid)) ? 'only' : 'also';
}
