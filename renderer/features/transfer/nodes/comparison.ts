// Counts can agree while the objects differ, so the library's copy of a study is compared with the nodes' by UID.
import { useEffect, useMemo } from 'react';
import { create } from 'zustand';
import { LIBRARY } from '#app/contract/studies';
import type { Match } from '#app/dicom/match';
import { transport } from '../../../platform/transport';
import {
  compareObjects,
  type Comparison,
  type FoundStudy,
  type NodeMatch,
  type Inventory,
  type Listed,
} from './matches';

/** A delay, so that rows that only scroll past cause no query. */
const COMPARE_AFTER_MS = 400;

/** By a node's answer about the study, so that each search asks afresh. */
const lists = new WeakMap<Match, Promise<Listed[]>>();

async function listObjects({ node, match }: NodeMatch): Promise<Listed[]> {
  const keys = {
    StudyInstanceUID: match.StudyInstanceUID!,
    SeriesInstanceUID: '',
    SOPInstanceUID: '',
    ...(node.model === 'patient' && { PatientID: match.PatientID ?? '' }),
  };
  const search = crypto.randomUUID();
  const { matches, incomplete } = await transport.request('nodes.find', {
    node: node.id,
    level: 'instance',
    keys,
    search,
  });
  const objects = matches.flatMap(({ SOPInstanceUID: uid, SeriesInstanceUID: seriesUid = '' }) =>
    uid ? [{ uid, seriesUid }] : [],
  );
  if (incomplete || objects.length === 0) throw new Error(incomplete || 'It lists no objects.');
  return objects;
}

const useTaken = create<Record<string, { found: FoundStudy; inventory: Inventory }>>(() => ({}));

const isCurrent = (then: FoundStudy, { local, nodeMatches }: FoundStudy): boolean =>
  then.local?.instanceCount === local?.instanceCount &&
  then.local?.receivedAt === local?.receivedAt &&
  then.nodeMatches.length === nodeMatches.length &&
  then.nodeMatches.every(({ match }, i) => match === nodeMatches[i]!.match);

const isComparable = ({ local, nodeMatches }: FoundStudy): boolean =>
  local !== undefined && !local.purged && nodeMatches.length > 0;

async function takeInventory(found: FoundStudy): Promise<Inventory | undefined> {
  if (!isComparable(found)) return undefined;
  try {
    const theirs = await Promise.all(
      found.nodeMatches.map(async (nodeMatch) => {
        if (!lists.has(nodeMatch.match)) lists.set(nodeMatch.match, listObjects(nodeMatch));
        return { nodeMatch, objects: await lists.get(nodeMatch.match)! };
      }),
    );
    const detail = await transport.request('studies.get', { source: LIBRARY, uid: found.study.uid });
    const own = (detail?.series ?? []).flatMap(({ uid: seriesUid, instances }) =>
      instances.map(({ uid }) => ({ uid, seriesUid })),
    );
    const inventory = { own, theirs };
    useTaken.setState({ [found.key]: { found, inventory } });
    return inventory;
  } catch {
    return undefined;
  }
}

/** Of the study, or of one series. Undefined if a node cannot list its objects, which leaves the counts. */
export async function compareWithNodes(
  found: FoundStudy,
  seriesUid?: string,
): Promise<Comparison | undefined> {
  const inventory = await takeInventory(found);
  return inventory && compareObjects(inventory, seriesUid);
}

let lastTurn: Promise<unknown> = Promise.resolve();

/** For a row on show. Rows are compared one after another, so that a node gets one query at a time. */
export function useComparison(found: FoundStudy, seriesUid?: string): Comparison | undefined {
  const inventory = useTaken(({ [found.key]: last }) =>
    last && isCurrent(last.found, found) ? last.inventory : undefined,
  );
  useEffect(() => {
    if (inventory || !isComparable(found) || found.local?.arriving) return;
    let shown = true;
    const timer = setTimeout(() => {
      lastTurn = lastTurn.then(() => (shown ? takeInventory(found) : undefined));
    }, COMPARE_AFTER_MS);
    return () => {
      shown = false;
      clearTimeout(timer);
    };
  }, [found, inventory]);
  return useMemo(() => inventory && compareObjects(inventory, seriesUid), [inventory, seriesUid]);
}
