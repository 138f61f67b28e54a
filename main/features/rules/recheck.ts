import { compareWith, type NetworkJobContext } from '../transfer';

const STUDIES_AT_A_TIME = 20;

/** Asks nodes for one object each of the studies that differ there, and compares a whole study where that has changed. */
export async function recheckDifferences(context: NetworkJobContext, signal: AbortSignal): Promise<void> {
  const { library, nodes } = context;
  await library.ready;
  for (const { studyUid, node, instanceUid, difference } of library.state.copies.someDiffering(
    STUDIES_AT_A_TIME,
  )) {
    if (!library.catalog.study(studyUid)) continue;
    try {
      const peer = { ...nodes.peerOfJob(node), notify() {} };
      const [found] = await compareWith(context, peer, { studyUid, uids: [instanceUid], signal });
      if (found?.difference !== difference) await compareWith(context, peer, { studyUid, signal });
    } catch {
      // A failed check needs no notice, since the study keeps its mark.
      signal.throwIfAborted();
    }
  }
}
