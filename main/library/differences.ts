import type { Node } from '#app/contract/nodes';
import type { Difference } from '#app/view/study-row';
import type { LibraryContext } from './context';
import type { NewCopy } from './copies';

type Context = Pick<LibraryContext, 'catalog' | 'state' | 'observer' | 'settings'>;

/** The nodes that do not have a study as the library does, or may not. A node that was removed is left out. */
export function differencesOf(context: Context, studyUid: string): Difference[] {
  return context.state.copies.differences(studyUid).flatMap(({ node, kind, count }) => {
    const peer =
      context.settings().nodes.known.find(({ id }) => id === node)?.alias ?? (node.includes('@') && node);
    return peer ? { node, peer, kind, count } : [];
  });
}

/** Notes that a node has taken a version of one of the library's objects. */
export function noteDelivery(context: Context, node: Node, copy: Omit<NewCopy, 'archived'>): void {
  const { catalog, state } = context;
  const { instanceUid, checksum } = copy;
  const present = catalog.instance(instanceUid);
  if (!present) return;
  const { studyUid } = present;
  const before = state.copies.differenceAt(node.id, instanceUid);
  state.copies.add(studyUid, node, { ...copy, archived: node.id === context.settings().rules.archiveNode });
  const cameFromThere =
    before === undefined && state.origins.of(studyUid) === node.id && state.copies.wasRevised(instanceUid);
  if (present.checksum !== checksum) state.copies.setDifference(node.id, instanceUid, 'outdated');
  else if (cameFromThere) state.copies.setDifference(node.id, instanceUid, 'unsure');
  if (before || state.copies.differenceAt(node.id, instanceUid)) context.observer.studyChanged(studyUid);
}
