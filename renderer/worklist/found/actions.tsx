import { Download, Eye, Forward, Send, Server } from 'lucide-react';
import { create } from 'zustand';
import { LIBRARY } from '#app/contract/studies';
import { showDialog } from '../../components/Dialog';
import type { MenuAction } from '../../components/Menu';
import { attempt } from '../../components/toast';
import { openStudy } from '../../navigation';
import { retrievable, type Holding } from '../../nodes/matches';
import { dropOpening } from '../../nodes/opening';
import { acceptConflicts, openFound, retrieve, retrieveAndOpen } from '../../nodes/retrieve';
import { showSend } from '../../send/SendDialog';
import { transport } from '../../transport';
import { permitted } from '../../users/store';
import { actionsFor } from '../actions';
import { DestinationDialog, SourceDialog } from './dialogs';
import { targetOf, type Item } from './items';

/** The job last started for each row. A job names its study, but not a series or an object. */
export const useRowJobs = create<Record<string, number>>(() => ({}));

export async function openItem(item: Item): Promise<void> {
  const { found, seriesUid, instanceUid } = item;
  const [holding] = retrievable(item.holdings);
  if (item.level === 'study' || (!holding && item.here === 0)) return openFound(found);
  dropOpening();
  if (!holding || item.whole) openStudy(found.study, seriesUid, instanceUid);
  else if (await acceptConflicts([found]))
    await retrieveAndOpen(found.study, holding.node, targetOf(item, holding));
}

const isWithin = (item: Item, other: Item): boolean => item.uid.startsWith(`${other.uid} `);
const outermost = (items: Item[]): Item[] => {
  const parents = items.filter(({ level }) => level !== 'instance');
  return items.filter((item) => item.depth === 1 || !parents.some((other) => isWithin(item, other)));
};

async function retrieveItems(
  items: Item[],
  from: (item: Item) => Holding | undefined,
  destination?: string,
): Promise<void> {
  const wanted = outermost(items).filter(from);
  if (!(await acceptConflicts(wanted.map(({ found }) => found)))) return;
  for (const ofNode of Map.groupBy(wanted, (item) => from(item)!.node.id).values()) {
    const jobs = await retrieve(
      from(ofNode[0]!)!.node,
      ofNode.map((item) => targetOf(item, from(item)!)),
      destination,
    );
    useRowJobs.setState(Object.fromEntries(jobs.map(({ id }, i) => [ofNode[i]!.uid, id])));
  }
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
    return actionsFor(items.map(({ found }) => found.local!)).filter(({ label }) => label !== 'Open');
  const ofOneStudy = items.every(({ found }) => found.key === items[0]!.found.key);
  return [{ label: 'Send…', icon: Send, disabled: !ofOneStudy, run: () => sendParts(items) }];
}

/** What can be done with the selected rows. */
export function actionsForItems(items: Item[]): MenuAction[] {
  const [first] = items;
  if (!first) return [];
  const best = (item: Item): Holding | undefined => retrievable(item.holdings)[0];
  const movable = (item: Item): Holding | undefined =>
    retrievable(item.holdings).find(({ node }) => node.protocol === 'dimse');
  const sources = items.length === 1 ? retrievable(first.holdings) : [];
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
            onChoose={(holding) => void retrieveItems(items, () => holding)}
          />
        )),
    });
  const elsewhere = {
    label: 'Retrieve to…',
    icon: Forward,
    disabled: !items.every(movable),
    run: () =>
      showDialog((close) => (
        <DestinationDialog onClose={close} onChoose={(title) => void retrieveItems(items, movable, title)} />
      )),
  };
  return permitted<MenuAction>([
    {
      label: 'Open',
      needs: 'frames.get',
      icon: Eye,
      shortcut: 'Enter',
      disabled: items.length > 1,
      run: () => openItem(first),
    },
    ...(items.some(best) ? [...here, elsewhere] : []),
    ...localActions(items),
  ]);
}
