import { explain } from '../../base/files/system-errors';
import { Pauses } from '../../base/pauses';
import { AssociationError } from '../../dimse/ending';
import { compareWith, describeFindings, type NetworkJobContext } from '../transfer';
import { note } from './record';

/** A study that could not be fetched back is not fetched again at every round. */
const REST_MS = 3_600_000;

export interface Confirmed {
  /** By UID, of the files that the node has just shown that it has. */
  checksums: ReadonlyMap<string, string>;
}

export type Confirmation = Confirmed | { spared: string };

/** A study is fetched back before it is purged: the archive may have lost an object since, or kept another under the same UID. */
export class PurgeCheck {
  /** By study, or by node where that could not be called at all. */
  private readonly rests = new Pauses<string>();
  private readonly reasons = new Map<string, string>();

  constructor(
    private readonly context: NetworkJobContext,
    private readonly signal: AbortSignal,
  ) {}

  /** For a round that a person asks for. */
  forgetFailures(): void {
    this.rests.endAll();
  }

  async confirm(studyUid: string, nodeId: string): Promise<Confirmation> {
    const { context, signal } = this;
    const resting = [nodeId, studyUid].find((key) => this.rests.left(key) > 0);
    if (resting) return { spared: this.reasons.get(resting)! };
    const peer = context.nodes.peerOfJob(nodeId);
    const spare = (spared: string, isNews: boolean): Confirmation => {
      if (isNews)
        note(context.library, 'autopilot', { studyUid, message: `Not purged. ${spared}`, failed: true });
      return { spared };
    };
    try {
      const findings = await compareWith(context, peer, { studyUid, fingerprints: true, signal });
      for (const key of [nodeId, studyUid]) this.reasons.delete(key);
      const fault = describeFindings(findings);
      if (fault) return spare(`It was fetched back from ${peer.node.alias}. ${fault}`, true);
      return { checksums: new Map(findings.map(({ instanceUid, checksum }) => [instanceUid, checksum])) };
    } catch (error) {
      signal.throwIfAborted();
      const isOutOfReach =
        error instanceof AssociationError && ['unreachable', 'rejected'].includes(error.ending.kind);
      const key = isOutOfReach ? nodeId : studyUid;
      const reason = `It could not be fetched back from ${peer.node.alias}. ${explain(error)}`;
      const isNews = !this.reasons.has(key);
      this.rests.begin(key, isOutOfReach ? peer.node.retryDelay * 1000 : REST_MS);
      this.reasons.set(key, reason);
      return spare(reason, isNews);
    }
  }
}
