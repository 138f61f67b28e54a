import type { Settings } from '#app/contract/settings';
import type { Feature } from '../../core/feature';
import type { CorrectionsFeature } from '../corrections';
import { checkHl7Port } from './check-port';
import type { OrdersCore } from './context';
import { orderHandlers } from './handlers';
import { Orders } from './orders';
import { queueSigned, reportRunner, SEND_REPORT } from './send-report';

/** Orders from a RIS by HL7, and the worklist and performed steps that go with them. */
export function ordersFeature(core: OrdersCore, corrections: Pick<CorrectionsFeature, 'correct'>): Feature {
  const orders = new Orders(core, corrections);
  const settings = (): Settings => core.library.settings();
  return {
    handlers: orderHandlers(core, orders),
    runners: { [SEND_REPORT]: reportRunner(core, orders) },
    objectsMade: async (uids, { caller }) => queueSigned(core, caller, uids),
    orderBook: {
      search: (keys, { typed = false, asServed = false } = {}) =>
        orders
          .search(keys, { typed, finished: !asServed || settings().orders.finishedSteps === 'listed' })
          .map(({ values }) => values),
      ofStudy: (study) => orders.ofStudy(study)?.values,
      priorityOf: (study) => orders.priorityOf(study),
      having: (keyword, value) => orders.having(keyword, value),
      note: (studyUid, milestones) => orders.note(studyUid, milestones),
      recordStep: (step) => orders.recordStep(step),
      stepListeners: () => settings().orders.forwardTo,
    },
    services: (serving, served, barred) => orders.services(serving, served, barred),
    status: () => ({ hl7: orders.port.status }),
    checkSettings: (next) => checkHl7Port(orders.port.status, settings(), next),
    reconcile: () => orders.reconcile(),
    stop: () => orders.stop(),
    close: () => orders.close(),
  };
}
