import type { Node } from '#app/contract/nodes';
import type { RuleSettings } from '#app/contract/rules/rules';
import type { InstanceRecord } from '../../library/catalog';
import { placeOf, type Copy } from '../../library/copies';
import { differencesOf } from '../../library/differences';
import type { Library } from '../../library/library';
import type { Provenance } from '../../library/rule-records';
import { allows } from './matching';

/** Whether an object is to be archived automatically. One of unknown origin is, if anything is. */
export function isForArchive(rules: RuleSettings, origin: Provenance | undefined): boolean {
  if (!rules.archiveNode || rules.archiveSources.length === 0) return false;
  if (!origin) return true;
  return (
    rules.archiveSources.includes(origin.via) &&
    (origin.via !== 'network' || allows(rules.archiveCallingTitles, origin.callingTitle))
  );
}

function isProof({ how, committed, difference, archived }: Copy, { archiveProof }: RuleSettings): boolean {
  // One that is only unsure is settled before any purge.
  if (!archived || (difference && difference !== 'unsure')) return false;
  if (how === 'retrieved' || committed === 1) return true;
  return archiveProof === 'delivery' && how === 'sent' && committed === 0;
}

/** The objects of a study that a node is not known to hold as they now are. */
export function unconfirmedAt(library: Library, studyUid: string, nodeId: string): InstanceRecord[] {
  const { catalog, state } = library;
  const { rules, nodes } = library.settings();
  const node = nodes.known.find(({ id }) => id === nodeId);
  const [title, place] = [node?.aeTitle, node && placeOf(node)];
  const copies = new Map(
    state.copies.of(studyUid).flatMap((copy) => (copy.node === nodeId ? [[copy.instanceUid, copy]] : [])),
  );
  // Two stations that archive to each other would each purge because the other has committed.
  const reliesOnUs = (uid: string): boolean =>
    state.commitmentsGiven.isPromised(uid) && !!title && state.rules.arrival(uid)?.callingTitle === title;
  return catalog.instancesOfStudy(studyUid).filter(({ uid, checksum }) => {
    const copy = copies.get(uid);
    return !(copy?.checksum === checksum && copy.place === place && isProof(copy, rules)) || reliesOnUs(uid);
  });
}

/** Whether a node has been given these objects of a study as they now are, whatever it said of them. */
export function wereDelivered(
  library: Library,
  studyUid: string,
  node: Node,
  wanted: readonly InstanceRecord[],
): boolean {
  const copies = library.state.copies
    .of(studyUid)
    .filter((copy) => copy.node === node.id && copy.place === placeOf(node));
  const given = new Map(copies.map(({ instanceUid, checksum }) => [instanceUid, checksum]));
  return wanted.every(({ uid, checksum }) => given.get(uid) === checksum);
}

/** Where a study could be recalled from (empty for nowhere), or why its files must stay. */
export function recallSourceOf(library: Library, studyUid: string): { node: string } | { spared: string } {
  const { catalog, state } = library;
  const { rules, nodes } = library.settings();
  const copies = state.copies.of(studyUid).filter(({ archived }) => archived);
  const earlier = state.copies.purged(studyUid)?.node;
  const isDue =
    !!state.rules.action('archive', studyUid) ||
    catalog.instancesOfStudy(studyUid).some(({ uid }) => isForArchive(rules, state.rules.arrival(uid)));
  const holders = isDue ? [rules.archiveNode] : [...new Set(copies.map(({ node }) => node))];
  const whole = holders.filter((id) => unconfirmedAt(library, studyUid, id).length === 0);
  const node = whole.find(
    (id) =>
      (earlier ?? id) === id && nodes.known.some((one) => one.id === id && one.services.includes('retrieve')),
  );
  if (node) return { node };
  if (whole.length > 0) return { spared: 'It could not be recalled from the node that has it.' };
  const differing = differencesOf(library, studyUid).find(
    ({ node: id, kind }) => holders.includes(id) && kind !== 'unsure',
  );
  if (differing) return { spared: `${differing.peer} does not have all of it as it is here.` };
  const moved = nodes.known.find(
    (one) =>
      holders.includes(one.id) && copies.some((copy) => copy.node === one.id && copy.place !== placeOf(one)),
  );
  if (moved)
    return { spared: `${moved.alias} had another address or title when it got it. Archive it again.` };
  if (isDue) return { spared: 'It is due for archiving, and the archive has not confirmed all of it.' };
  if (copies.length > 0 || earlier)
    return { spared: 'Some of it was added or corrected since it was archived, or was never confirmed.' };
  return rules.cacheOnly ? { node: '' } : { spared: 'No archive is known to have it.' };
}
