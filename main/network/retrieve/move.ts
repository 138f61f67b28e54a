import type { Association } from '#main/dimse/association';
import { AssociationError } from '#main/dimse/ending';
import { associate, callingTitle } from '#main/network/nodes/associate';
import { releaseWhenDone } from '#main/network/nodes/operation';
import type { Peer } from '#main/network/nodes/peer';
import { requestRetrieval, retrieveProposals, type Result, type Retrieval } from './request';

/** How long an association stays open for the next retrieval. */
const IDLE_MS = 2000;

export interface Move extends Retrieval {
  destination: string;
  /** Given a function to call on any sign that the peer is at work, since many send no progress. */
  started?(stillWorking: () => void): void;
}

/** The C-MOVE SCU. */
export class Mover {
  private readonly idle = new Map<Association, { terms: string; timer: NodeJS.Timeout }>();

  async move(peer: Peer, move: Move): Promise<Result> {
    const proposals = retrieveProposals(peer, 'move', move.target);
    const terms = JSON.stringify([peer.node, callingTitle(peer, 'retrieve'), proposals]);
    const [kept] = [...this.idle].find(([, one]) => one.terms === terms) ?? [];
    if (kept) {
      this.take(kept);
      let answered = false;
      try {
        return await this.moveOn(kept, terms, peer, {
          ...move,
          progress: (tally) => {
            answered = true;
            move.progress(tally);
          },
        });
      } catch (error) {
        // Some peers close an association after one operation.
        const wasClosed = error instanceof AssociationError && error.ending.kind !== 'timed-out';
        if (answered || !wasClosed) throw error;
      }
    }
    const association = await associate(peer, { purpose: 'retrieve', proposals, signal: move.signal });
    void association.ended.then(() => this.take(association));
    return this.moveOn(association, terms, peer, move);
  }

  private async moveOn(association: Association, terms: string, peer: Peer, move: Move): Promise<Result> {
    let reusable = false;
    try {
      move.started?.(() => association.keepWaiting());
      const result = await requestRetrieval(peer, association, move, move.destination);
      reusable = peer.node.reuseAssociation && !result.failure;
      return result;
    } finally {
      if (!reusable) await releaseWhenDone(association);
      else
        this.idle.set(association, {
          terms,
          timer: setTimeout(() => void this.release(association), IDLE_MS),
        });
    }
  }

  private take(association: Association): void {
    clearTimeout(this.idle.get(association)?.timer);
    this.idle.delete(association);
  }

  private release(association: Association): Promise<void> {
    this.take(association);
    return releaseWhenDone(association);
  }

  async close(): Promise<void> {
    await Promise.all([...this.idle.keys()].map((association) => this.release(association)));
  }
}
