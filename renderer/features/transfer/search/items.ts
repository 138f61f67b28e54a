import type { RetrieveTarget } from '#app/contract/jobs';
import type { SortColumn } from '#app/contract/studies';
import type { Match } from '#app/dicom/match';
import { foldText } from '#app/dicom/matching';
import { priorityRank, statusRank } from '#app/view/reading-status';
import type { StudyDetail, StudyRow } from '#app/view/study-row';
import { objectLabel } from '../../../ui/labels';
import {
  countIn,
  isWhole,
  receivedCount,
  studyCount,
  studyTarget,
  type FoundStudy,
  type NodeMatch,
} from '../nodes/matches';

/** A row of the table: a study, or a series or object beneath one. */
export interface Item {
  /** Its key among the rows. */
  uid: string;
  level: 'study' | 'series' | 'instance';
  depth: number;
  found: FoundStudy;
  seriesUid?: string;
  instanceUid?: string;
  /** Of a series or object. */
  facts: Match;
  nodeMatches: NodeMatch[];
  /** Objects on the node that has most, if it says, and in the library. */
  total: number | undefined;
  here: number;
  whole: boolean;
}

export function studyItem(found: FoundStudy): Item {
  const { key, nodeMatches, local } = found;
  const total = nodeMatches[0] ? studyCount(nodeMatches[0]) : local?.instanceCount;
  return {
    uid: key,
    level: 'study',
    depth: 1,
    found,
    facts: {},
    nodeMatches,
    total,
    here: nodeMatches[0] ? receivedCount(local) : (total ?? 0),
    whole: isWhole(found),
  };
}

/** The library's series of a study, or its objects of one series or of all, as a node would list them. */
export function localMatches(
  detail: StudyDetail | null | undefined,
  level: 'series' | 'instance',
  seriesUid?: string,
): Match[] {
  const series = (detail?.series ?? []).filter(({ uid }) => (seriesUid ?? uid) === uid);
  if (level === 'series')
    return series.map((one) => ({
      SeriesInstanceUID: one.uid,
      SeriesNumber: String(one.number ?? ''),
      Modality: one.modality,
      SeriesDescription: one.description,
      SeriesDate: one.date,
      SeriesTime: one.time,
      NumberOfSeriesRelatedInstances: String(one.instances.length),
    }));
  return series.flatMap(({ uid: SeriesInstanceUID, instances }) =>
    instances.map(({ uid, sopClassUid, instanceNumber }) => ({
      SeriesInstanceUID,
      SOPInstanceUID: uid,
      SOPClassUID: sopClassUid,
      InstanceNumber: String(instanceNumber ?? ''),
    })),
  );
}

/** One row for each series or object that a node or the library has beneath `parent`, in order of number. */
export function childItems(
  parent: Item,
  level: 'series' | 'instance',
  remote: NodeMatch[],
  local: Match[],
): Item[] {
  const [unique, number] =
    level === 'series' ? ['SeriesInstanceUID', 'SeriesNumber'] : ['SOPInstanceUID', 'InstanceNumber'];
  const size = (match: Match): number | undefined =>
    level === 'series' ? countIn(match.NumberOfSeriesRelatedInstances) : 1;
  const onNodes = Map.groupBy(remote, ({ match }) => match[unique]!);
  const inLibrary = new Map(local.map((match) => [match[unique]!, match]));
  return [...new Set([...onNodes.keys(), ...inLibrary.keys()])]
    .map((uid): Item => {
      const nodeMatches = (onNodes.get(uid) ?? []).toSorted(
        (a, b) => (size(b.match) ?? 0) - (size(a.match) ?? 0),
      );
      const own = inLibrary.get(uid);
      const best = nodeMatches[0]?.match ?? own!;
      const [total, here] = [size(best), own ? size(own)! : 0];
      return {
        uid: `${parent.uid} ${uid}`,
        level,
        depth: parent.depth + 1,
        found: parent.found,
        seriesUid: best.SeriesInstanceUID,
        instanceUid: level === 'instance' ? uid : undefined,
        facts: { ...own, ...Object.fromEntries(Object.entries(best).filter(([, value]) => value)) },
        nodeMatches,
        total,
        here,
        whole: here >= (total ?? Infinity),
      };
    })
    .sort((a, b) => Number(a.facts[number] || 0) - Number(b.facts[number] || 0));
}

export const labelOf = ({ level, facts }: Item): string =>
  level === 'series'
    ? `Series ${facts.SeriesNumber ?? ''}`.trim()
    : objectLabel(facts.SOPClassUID ?? '', facts.InstanceNumber ?? '');

export function targetOf(item: Item, nodeMatch: NodeMatch): RetrieveTarget {
  const target = studyTarget(item.found.study, nodeMatch);
  if (item.level === 'study') return target;
  const { seriesUid, instanceUid } = item;
  const expected = instanceUid ? 1 : countIn(nodeMatch.match.NumberOfSeriesRelatedInstances);
  return {
    ...target,
    seriesUid,
    instanceUid,
    expected,
    title: `${target.title} · ${labelOf(item).slice(0, 100)}`,
  };
}

const sortKeys: Record<SortColumn, (row: StudyRow) => string | number> = {
  date: ({ date, time }) => date + time,
  patientName: ({ patientName }) => foldText(patientName).replaceAll('^', ' '),
  patientId: ({ patientId }) => patientId,
  birthDate: ({ birthDate }) => birthDate,
  accessionNumber: ({ accessionNumber }) => accessionNumber,
  description: ({ description }) => description.toLowerCase(),
  modalities: ({ modalities }) => modalities.join(),
  instanceCount: ({ instanceCount }) => instanceCount,
  receivedAt: ({ receivedAt }) => receivedAt,
  status: ({ status }) => statusRank(status),
  priority: ({ priority }) => priorityRank(priority),
};

export function sortStudies(items: Item[], sort: SortColumn, descending: boolean): Item[] {
  const order = <T>(a: T, b: T): number => (a < b ? -1 : a > b ? 1 : 0);
  return items
    .map((item) => ({
      item,
      key: sort === 'instanceCount' ? (item.total ?? 0) : sortKeys[sort](item.found.study),
    }))
    .sort((a, b) => (descending ? -1 : 1) * order(a.key, b.key) || order(a.item.uid, b.item.uid))
    .map(({ item }) => item);
}
