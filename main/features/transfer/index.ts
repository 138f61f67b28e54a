import type { Feature } from '../../core/feature';
import { Mover } from '../../network/retrieve/move';
import { clashHandlers } from './clash-handlers';
import { commitRunner } from './commit';
import { compareRunner } from './compare';
import { leaseListener, type NetworkJobContext, type TransferCore } from './context';
import { copyHandlers } from './copy-handlers';
import { objectsMade, transferHandlers } from './handlers';
import { messageRunner } from './message';
import { retrieveRunner } from './retrieve';
import { sendRunner } from './send';
import { stoppingOnClashes } from './stop-on-clashes';

export { compareWith, describeFindings } from './compare';
export type { NetworkJobContext } from './context';
export { encodeMessage, messageJob, type Message } from './message';
export type { RetrievePlan } from './retrieve';
export type { SendPlan } from './send-plan';

export interface TransferFeature extends Feature {
  context: NetworkJobContext;
}

/** The station as a client of other nodes: querying, sending, retrieving, committing and comparing. */
export function transferFeature(core: TransferCore): TransferFeature {
  const context: NetworkJobContext = { ...core, mover: new Mover(), listen: () => leaseListener(core) };
  return {
    context,
    handlers: { ...transferHandlers(core), ...copyHandlers(core), ...clashHandlers(core) },
    runners: {
      send: stoppingOnClashes(context, sendRunner(context)),
      retrieve: retrieveRunner(context),
      commit: commitRunner(context),
      compare: compareRunner(context),
      message: messageRunner(core.nodes),
    },
    objectsMade: (uids, session) => objectsMade(core, session, uids),
    close: () => context.mover.close(),
  };
}
