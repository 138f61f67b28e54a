import type { RetrieveTarget } from '#app/contract/jobs';
import type { Node } from '#app/contract/nodes';
import { LIBRARY } from '#app/contract/studies';
import { normalizeDate, normalizeTime } from '#app/dicom/format';
import type { Match } from '#app/dicom/match';
import { nameGroups, valuesConflict } from '#app/dicom/matching';
import { UNMARKED, type Patient, type StudyRow } from '#app/view/study-row';
import { dateTimeLabel, patientLabel } from '../../../ui/labels';

/** One node's answer about one study, series or object. */
export interface NodeMatch {
  node: Node;
  match: Match;
}

/** One patient's study, wherever it is. */
export interface FoundStudy {
  key: string;
  /** The library's row if it has one, else what the nodes say. */
  study: StudyRow;
  local: StudyRow | undefined;
  /** The node with the most objects first. */
  nodeMatches: NodeMatch[];
  /** Who else has this study UID, as a sentence. Else empty. */
  conflict: string;
}

export const STUDY_KEYS: Match = Object.fromEntries(
  [
    'StudyInstanceUID',
    'PatientName',
    'PatientID',
    'PatientBirthDate',
    'PatientSex',
    'StudyDate',
    'StudyTime',
    'StudyDescription',
    'AccessionNumber',
    'ModalitiesInStudy',
    'NumberOfStudyRelatedInstances',
  ].map((keyword) => [keyword, '']),
);

/** Undefined where the node does not say. Some say 0 for that. */
export const countIn = (text = ''): number | undefined =>
  (/^\s*\d{1,9}\s*$/.test(text) && Number(text)) || undefined;
export const studyCount = ({ match }: NodeMatch): number | undefined =>
  countIn(match.NumberOfStudyRelatedInstances);

export function rowOf(match: Match): StudyRow {
  const text = (keyword: string): string => match[keyword] ?? '';
  return {
    source: LIBRARY,
    uid: text('StudyInstanceUID'),
    patientName: text('PatientName'),
    patientId: text('PatientID'),
    issuer: text('IssuerOfPatientID'),
    birthDate: text('PatientBirthDate'),
    sex: text('PatientSex'),
    date: normalizeDate(text('StudyDate')),
    time: normalizeTime(text('StudyTime')),
    age: text('PatientAge'),
    description: text('StudyDescription'),
    accessionNumber: text('AccessionNumber'),
    referringPhysician: text('ReferringPhysicianName'),
    institution: text('InstitutionName'),
    modalities: text('ModalitiesInStudy').split('\\').filter(Boolean),
    seriesCount: countIn(match.NumberOfStudyRelatedSeries) ?? 0,
    instanceCount: countIn(match.NumberOfStudyRelatedInstances) ?? 0,
    receivedAt: 0,
    synthetic: false,
    ...UNMARKED,
  };
}

export const patientsDiffer = (a: Patient, b: Patient): boolean =>
  valuesConflict('PatientID', a.patientId, b.patientId) ||
  valuesConflict('PatientName', a.patientName, b.patientName) ||
  valuesConflict('PatientBirthDate', a.birthDate, b.birthDate);

export const whoIs = (patient: Patient): string =>
  `${patientLabel(patient)}, ID ${patient.patientId || 'none'}`;

/** The first node's answer, with what it leaves empty taken from the others. */
const mergedMatch = (nodeMatches: NodeMatch[]): Match =>
  Object.fromEntries(
    nodeMatches.toReversed().flatMap(({ match }) => Object.entries(match).filter(([, value]) => value)),
  );

interface Listing {
  row: StudyRow;
  /** None for the library. */
  nodeMatch?: NodeMatch;
}

/** One entry for each study and patient. A study UID that places give to different patients has an entry for each. */
export function mergeStudies(nodeMatches: NodeMatch[], locals: StudyRow[]): FoundStudy[] {
  const listings: Listing[] = [
    ...nodeMatches.map((nodeMatch) => ({ row: rowOf(nodeMatch.match), nodeMatch })),
    ...new Map(locals.map((row) => [row.uid, { row }])).values(),
  ];
  return [...Map.groupBy(listings, ({ row }) => row.uid).values()].flatMap((ofStudy) => {
    const groups: Listing[][] = [];
    for (const listing of ofStudy) {
      const group = groups.find((others) => others.every(({ row }) => !patientsDiffer(row, listing.row)));
      if (group) group.push(listing);
      else groups.push([listing]);
    }
    return groups.map((group) => {
      const first = group[0]!.row;
      const local = group.find(({ nodeMatch }) => !nodeMatch)?.row;
      const ofNodes = new Map(
        group.flatMap(({ nodeMatch }) => (nodeMatch ? [[nodeMatch.node.id, nodeMatch] as const] : [])),
      );
      const held = [...ofNodes.values()].sort((a, b) => (studyCount(b) ?? 0) - (studyCount(a) ?? 0));
      const others = ofStudy
        .filter((listing) => !group.includes(listing))
        .map(
          ({ row, nodeMatch }) =>
            `${nodeMatch?.node.alias ?? 'The library'} has this study under another patient: ${whoIs(row)}.`,
        );
      return {
        key: JSON.stringify([first.uid, first.patientId, nameGroups(first.patientName), first.birthDate]),
        study: local ?? rowOf(mergedMatch(held)),
        local,
        nodeMatches: held,
        conflict: [...new Set(others)].join(' '),
      };
    });
  });
}

/** How many of the library's objects can have come from a node. */
export const receivedCount = (local: StudyRow | undefined): number =>
  local ? local.instanceCount - local.unreturned : 0;

export interface Listed {
  uid: string;
  seriesUid: string;
}

/** The objects of one study in the library, and on each node. */
export interface Inventory {
  own: Listed[];
  theirs: { nodeMatch: NodeMatch; objects: Listed[] }[];
}

export interface Source {
  nodeMatch: NodeMatch;
  /** How many objects the node has, how many of them the library lacks, and how many of the library's it lacks. */
  listed: number;
  lacking: number;
  foreign: number;
}

export interface Comparison {
  /** The objects that any node has, and how many of those the library has. */
  total: number;
  here: number;
  sources: Source[];
  /** The nodes that between them have all that the library lacks, the one with most first. */
  needed: Source[];
}

/** Of the study, or of one series. */
export function compareObjects({ own, theirs }: Inventory, seriesUid?: string): Comparison {
  const uidsOf = (objects: Listed[]): Set<string> =>
    new Set(objects.filter((one) => (seriesUid ?? one.seriesUid) === one.seriesUid).map(({ uid }) => uid));
  const here = uidsOf(own);
  const lists = theirs
    .map(({ nodeMatch, objects }) => {
      const uids = uidsOf(objects);
      return {
        uids,
        nodeMatch,
        listed: uids.size,
        lacking: uids.difference(here).size,
        foreign: here.difference(uids).size,
      };
    })
    .sort((a, b) => b.lacking - a.lacking);
  const sources: Source[] = [];
  const needed: Source[] = [];
  let covered = here;
  for (const { uids, ...source } of lists) {
    sources.push(source);
    if (retrievable([source.nodeMatch]).length === 0 || uids.isSubsetOf(covered)) continue;
    needed.push(source);
    covered = covered.union(uids);
  }
  const all = uidsOf(theirs.flatMap(({ objects }) => objects));
  return { total: all.size, here: all.intersection(here).size, sources, needed };
}

/** Whether the library has as many objects as the node that has most. They may yet be other objects. */
export const isWhole = ({ local, nodeMatches }: FoundStudy): boolean =>
  local !== undefined &&
  (nodeMatches.length === 0 ||
    (!local.fault && receivedCount(local) >= (studyCount(nodeMatches[0]!) ?? Infinity)));

export function studyTarget(study: StudyRow, nodeMatch: NodeMatch): RetrieveTarget {
  return {
    patientId: nodeMatch.match.PatientID || study.patientId || undefined,
    studyUid: study.uid,
    retrieveAeTitle: nodeMatch.match.RetrieveAETitle || undefined,
    expected: studyCount(nodeMatch),
    title: [patientLabel(study), dateTimeLabel(study.date, ''), study.description]
      .filter(Boolean)
      .join(' · ')
      .slice(0, 900),
  };
}

export const retrievable = (nodeMatches: NodeMatch[]): NodeMatch[] =>
  nodeMatches.filter(({ node }) => node.services.includes('retrieve'));
