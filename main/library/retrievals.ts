import { nodesTitled } from '#app/contract/find-node';
import type { RetrieveTarget } from '#app/contract/jobs';
import type { Node } from '#app/contract/nodes';
import type { Settings } from '#app/contract/settings';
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

  /** Of the nodes whose copies are being fetched back. */
  private readonly comparing = new Set<{ node: Node }>();

  begin(retrieval: Retrieval): Disposable {
    this.running.add(retrieval);
    return { [Symbol.dispose]: () => this.running.delete(retrieval) };
  }

  beginComparison(node: Node): Disposable {
    const comparison = { node };
    this.comparing.add(comparison);
    return { [Symbol.dispose]: () => this.comparing.delete(comparison) };
  }

  bringsStudy(studyUid: string): boolean {
    return [...this.running].some(({ target }) => target.studyUid === studyUid);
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

  /** Whether the library's own objects are coming back from it. */
  recallsFrom(aeTitle: string): boolean {
    const recalling = [...this.running].filter(({ recalled }) => recalled.size > 0);
    return [...recalling, ...this.comparing].some(({ node }) => node.aeTitle === aeTitle);
  }
}
