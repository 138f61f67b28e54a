import type { HandlersOf } from '../../core/handlers';
import type { OrdersCore } from './context';
import type { Orders } from './orders';
import { completed } from './search';
import { queueReport } from './send-report';

export function orderHandlers(core: OrdersCore, orders: Orders): HandlersOf<'orders' | 'hl7'> {
  const { library, audit } = core;
  return {
    'orders.list': (query) => orders.store.list(query).map((order) => completed(order, library.settings())),
    'orders.performed': (query) => orders.performed.list(query),
    'orders.candidates': ({ uid, ...query }) =>
      orders.performed
        .candidates(uid, query)
        .map((order) => ({ ...completed(order, library.settings()), samePatient: order.samePatient })),
    'orders.link': ({ uid, order, otherPatient }, { caller }) => {
      const { values } = orders.linkStep(uid, order, otherPatient);
      const whose = otherPatient ? ', which names another patient' : '';
      audit.record(
        caller,
        'changed',
        `Linked performed step ${uid} to order ${values.AccessionNumber}${whose}`,
      );
      orders.changed();
    },
    'hl7.sendReport': ({ uid }, { caller }) => queueReport(core, caller, uid, false),
    'hl7.log': (query) => orders.log.search(query),
    'hl7.message': ({ id }) => orders.log.texts(id),
    'hl7.try': async ({ text, feed }) => (await orders.hl7()).inbox.try(text, feed),
  };
}
