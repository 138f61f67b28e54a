import { Download, Eye, Forward, Send, Server } from 'lucide-react';
import { create } from 'zustand';
import type { RetrieveTarget } from '#app/contract/jobs';
import { LIBRARY } from '#app/contract/studies';
import { permitted } from '../../../platform/access';
import { transport } from '../../../platform/transport';
import { showDialog } from '../../../ui/components/Dialog';
import type { MenuAction } from '../../../ui/components/Menu';
import { attempt } from '../../../ui/components/toast';
import { openStudy } from '../../../ui/navigation';
import { actionsFor, openActions } from '../../../worklist/actions';
import { compareWithNodes } from '../nodes/comparison';
import { retrievable, type NodeMatch } from '../nodes/matches';
import { dropOpening } from '../nodes/opening';
import { acceptConflicts, openFound, retrieve, retrieveAndOpen, retrieveLacking } from '../nodes/retrieve';
import { showSend } from '../send/SendDialog';
import { DestinationDialog, SourceDialog } from './dialogs';
import { targetOf, type Item } from './items';

/** The job last started for each row. A job names its study, but not a series or an object. */
export const useRowJobs = create<Record<string, number>>(() => ({}));

export async function openItem(item: Item): Promise<void> {
  const { found, seriesUid, instanceUid } = item;
  const [nodeMatch] = retrievable(item.nodeMatches);
  if (item.level === 'study' || (!nodeMatch && item.here === 0)) return openFound(found);
  dropOpening();
  if (!nodeMatch || item.whole) {
    openStudy(found.study, seriesUid, instanceUid);
    if (nodeMatch && !instanceUid && !found.conflict) await retrieveLacking(found, seriesUid);
  } else if (await acceptConflicts([found]))
    await retrieveAndOpen(found.study, nodeMatch.node, targetOf(item, nodeMatch));
}

const isWithin = (item: Item, other: Item): boolean => item.uid.startsWith(`${other.uid} `);
const outermost = (items: Item[]): Item[] => {
  const parents = items.filter(({ level }) => level !== 'instance');
  return items.filter((item) => item.depth === 1 || !parents.some((other) => isWithin(item, other)));
};

interface Fetch {
  item: Item;
  nodeMatch: NodeMatch;
  target: RetrieveTarget;
}

const fetchFrom = (item: Item, nodeMatch: NodeMatch): Fetch => ({
  item,
  nodeMatch,
  target: targetOf(item, nodeMatch),
});

async function start(fetches: Fetch[], destination?: string): Promise<void> {
  for (const ofNode of Map.groupBy(fetches, ({ nodeMatch }) => nodeMatch.node.id).values()) {
    const targets = ofNode.map(({ target }) => target);
    const jobs = await retrieve(ofNode[0]!.nodeMatch.node, targets, destination);
    useRowJobs.setState(Object.fromEntries(jobs.map(({ id }, i) => [ofNode[i]!.item.uid, id])));
  }
}

/** Unless the user `chose` the node, what the library lacks comes from whichever nodes have it. */
async function fetchesFor(usual: Fetch, chose: boolean): Promise<Fetch[]> {
  const { item } = usual;
  const { sources = [], needed = [] } = (await compareWithNodes(item.found, item.seriesUid)) ?? {};
  const from =
    chose || needed.length === 0
      ? sources.filter(({ nodeMatch }) => nodeMatch.node.id === usual.nodeMatch.node.id)
      : needed;
  if (from.length === 0) return [usual];
  return from.map(({ nodeMatch, listed, foreign }) => {
    const target = targetOf(
      item,
      item.nodeMatches.find(({ node }) => node.id === nodeMatch.node.id) ?? nodeMatch,
    );
    return {
      item,
      nodeMatch,
      target: { ...target, expected: Math.max(listed, target.expected ?? 0), foreign },
    };
  });
}

async function retrieveItems(
  items: Item[],
  from: (item: Item) => NodeMatch | undefined,
  { destination, chose = false }: { destination?: string; chose?: boolean } = {},
): Promise<void> {
  const wanted = outermost(items).filter(from);
  if (!(await acceptConflicts(wanted.map(({ found }) => found)))) return;
  const { partly = [], afresh = [] } = Object.groupBy(
    wanted.map((item) => fetchFrom(item, from(item)!)),
    ({ item }) => (item.found.local && !item.instanceUid && destination === undefined ? 'partly' : 'afresh'),
  );
  await start(afresh, destination);
  for (const usual of partly) await start(await fetchesFor(usual, chose));
}

/** Sends the library's copy of series and objects of one study. */
async function sendParts(items: Item[]): Promise<void> {
  const { study } = items[0]!.found;
  const detail = await attempt('Could not send', () =>
    transport.request('studies.get', { source: LIBRARY, uid: study.uid }),
  );
  if (!detail) return;
  const chosen = new Set(items.map(({ instanceUid, seriesUid }) => instanceUid ?? seriesUid));
  const uids = detail.series.flatMap((series) =>
    series.instances.filter(({ uid }) => chosen.has(uid) || chosen.has(series.uid)).map(({ uid }) => uid),
  );
  showSend([detail.study], uids);
}

function localActions(selected: Item[]): MenuAction[] {
  const items = outermost(selected);
  if (items.some(({ found, here, level }) => !found.local || (level !== 'study' && here === 0))) return [];
  if (items.every(({ level }) => level === 'study'))
    return actionsFor(
      items.map(({ found }) => found.local!),
      openActions,
    );
  const ofOneStudy = items.every(({ found }) => found.key === items[0]!.found.key);
  return [{ label: 'Send…', icon: Send, disabled: !ofOneStudy, run: () => sendParts(items) }];
}

/** What can be done with the selected rows. */
export function actionsForItems(items: Item[]): MenuAction[] {
  const [first] = items;
  if (!first) return [];
  const best = (item: Item): NodeMatch | undefined => retrievable(item.nodeMatches)[0];
  const movable = (item: Item): NodeMatch | undefined =>
    retrievable(item.nodeMatches).find(({ node }) => node.protocol === 'dimse');
  const sources = items.length === 1 ? retrievable(first.nodeMatches) : [];
  const here: MenuAction[] = [{ label: 'Retrieve', icon: Download, run: () => retrieveItems(items, best) }];
  if (sources.length > 1)
    here.push({
      label: 'Retrieve from…',
      icon: Server,
      run: () =>
        showDialog((close) => (
          <SourceDialog
            item={first}
            sources={sources}
            onClose={close}
            onChoose={(nodeMatch) => void retrieveItems(items, () => nodeMatch, { chose: true })}
          />
        )),
    });
  const elsewhere = {
    label: 'Retrieve to…',
    icon: Forward,
    disabled: !items.every(movable),
    run: () =>
      showDialog((close) => (
        <DestinationDialog
          onClose={close}
          onChoose={(destination) => void retrieveItems(items, movable, { destination })}
        />
      )),
  };
  return permitted<MenuAction>([
    {
      label: 'Open',
      needs: 'objects.read',
      icon: Eye,
      shortcut: 'Enter',
      disabled: items.length > 1,
      run: () => openItem(first),
    },
    ...(items.some(best) ? [...here, elsewhere] : []),
    ...localActions(items),
  ]);
}
