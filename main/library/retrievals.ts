import type { RetrieveTarget } from '#app/contract/jobs';
import type { Node } from '#app/contract/nodes';
import type { Settings } from '#app/contract/settings';
import { nodesTitled } from '../nodes/peer';
import type { Values } from './description';

interface Retrieval {
  node: Node;
  target: RetrieveTarget;
  /** The purged objects that it is to bring back. */
  recalled: ReadonlySet<string>;
}

/** The retrievals under way, which tell what was asked for from what a sender pushes. */
export class Retrievals {
  private readonly running = new Set<Retrieval>();

  begin(retrieval: Retrieval): Disposable {
    this.running.add(retrieval);
    return { [Symbol.dispose]: () => this.running.delete(retrieval) };
  }

  /** An archive may send under a title of any kind, but not under another known node's. */
  nodeOf(study: Values<'study'>, callingTitle: string, settings: Settings): Node | undefined {
    return [...this.running].find(
      ({ node, target }) =>
        (target.studyUid
          ? target.studyUid === study.StudyInstanceUID
          : target.patientId === study.PatientID) &&
        (node.aeTitle === callingTitle || nodesTitled(settings, callingTitle).length === 0),
    )?.node;
  }

  recalls(instanceUid: string): boolean {
    for (const { recalled } of this.running) if (recalled.has(instanceUid)) return true;
    return false;
  }

  recallsFrom(aeTitle: string): boolean {
    return [...this.running].some(({ node, recalled }) => recalled.size > 0 && node.aeTitle === aeTitle);
  }
}
