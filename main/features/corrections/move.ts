import { RequestError } from '#app/base/errors';
import { copyValue } from '#app/dicom/copy-value';
import { tagOf, type Keyword } from '#app/dicom/dictionary';
import { editableKeywords, type EditedValues } from '#app/dicom/editable';
import { areTwoPeople, orderKeywords, personalKeywords } from '#app/dicom/people';
import { referencedUids } from '#app/objects/changes/relink';
import { Markup } from '#app/objects/markup/markup';
import { isDerived } from '#app/volume/image-name';
import { openDicomFile } from '../../base/files/dicom-file';
import type { InstanceRecord, StudyRecord } from '../../library/catalog';
import type { LibraryContext } from '../../library/context';
import { comparePatients } from '../../library/patients';
import {
  needStudy,
  openRepresentative,
  patientsStudies,
  studyValues,
  warnOfSharedAccession,
  warnOfSharedId,
  type Plan,
  type Reassignment,
  type Rewrite,
} from './studies';

/** Beyond what can be edited: the rest of the general study module. */
// prettier-ignore
const alsoOfStudy: Keyword[] = [
  'ReferencedStudySequence', 'IssuerOfAccessionNumberSequence', 'ProcedureCodeSequence', 'PhysiciansOfRecord',
  'ReferringPhysicianIdentificationSequence', 'AdmissionID', 'AdditionalPatientHistory', 'RequestingService',
  'AdmittingDiagnosesDescription',
];

type Target = StudyRecord | { newStudyUid: string; values: EditedValues };

interface Referrer {
  label: string;
  studyUid: string;
  files: InstanceRecord[];
  /** The library's objects outside the series that it names. */
  names: InstanceRecord[];
}

export const seriesLabel = (series: {
  number: number | null;
  description: string;
  modality: string;
}): string => `Series ${series.number ?? '?'} (${series.description || series.modality})`;

/** The series of states, key objects, reports, segmentations and the like, by UID. */
async function referrersIn(context: LibraryContext, studies: StudyRecord[]): Promise<Map<string, Referrer>> {
  const { catalog, store } = context;
  const found = new Map<string, Referrer>();
  for (const study of studies) {
    for (const series of catalog.seriesOf(study)) {
      if (series.modality !== 'SEG' && series.instances.some(({ frames }) => frames.length > 0)) continue;
      const files = series.instances.flatMap(({ uid }) => catalog.instance(uid) ?? []);
      const uids = new Set<string>();
      for (const { path } of files) {
        using file = await openDicomFile(store.absolute(path));
        referencedUids(file.dataSet, uids);
      }
      const names = [...uids]
        .flatMap((uid) => catalog.instance(uid) ?? [])
        .filter((one) => one.seriesUid !== series.uid);
      found.set(series.uid, { label: seriesLabel(series), studyUid: study.StudyInstanceUID, files, names });
    }
  }
  return found;
}

/** The series, and those of its study that refer to no other series. */
function withCompanions(seriesUid: string, from: string, referrers: Map<string, Referrer>): Set<string> {
  const moving = new Set([seriesUid]);
  for (let size = 0; size < moving.size;) {
    size = moving.size;
    for (const [uid, { studyUid, names }] of referrers)
      if (studyUid === from && names.length > 0 && names.every((one) => moving.has(one.seriesUid)))
        moving.add(uid);
  }
  return moving;
}

async function newValues(
  context: LibraryContext,
  source: StudyRecord,
  target: Target,
): Promise<Required<Pick<Rewrite, 'values' | 'sequences'>> & Reassignment> {
  const isNew = 'newStudyUid' in target;
  const values: Rewrite['values'] = isNew
    ? { ...target.values, StudyInstanceUID: target.newStudyUid }
    : { ...(await studyValues(context, target)), StudyInstanceUID: target.StudyInstanceUID };
  const next = { ...source, ...values };
  const staysWithPatient = next.PatientID === source.PatientID && !areTwoPeople(source, next);
  if (isNew && areTwoPeople(source, next)) values.AccessionNumber ??= '';
  using representative = isNew ? undefined : await openRepresentative(context, target.StudyInstanceUID);
  const taken = new Set<Keyword>([
    ...(isNew && staysWithPatient ? (['ReferencedStudySequence'] as const) : alsoOfStudy),
    ...(staysWithPatient ? [] : personalKeywords),
  ]);
  // The order that the series was wrongly filed under goes, and the other study's is not its own.
  const removed = [...new Set([...orderKeywords, ...taken])].filter((keyword) => !(keyword in values));
  const sequences: Rewrite['sequences'] = removed.map((keyword) => [
    tagOf(keyword),
    representative && taken.has(keyword) ? copyValue(representative.dataSet, keyword) : undefined,
  ]);
  // An SUV rests on what was measured at the scan, which another study cannot tell.
  if (!isNew) for (const keyword of ['PatientWeight', 'PatientSize'] as const) delete values[keyword];
  return { values, sequences, removed, person: staysWithPatient ? 'same' : 'other' };
}

/** The keys of the drafts that can go along. */
function sortDrafts(context: LibraryContext, plan: Plan, from: string, uids: Set<string>): string[] {
  const drafts = context.state.drafts.everyones(from);
  const keys = drafts
    .filter(([, draft]) => {
      const image = Markup.safeParse((draft as { markup?: unknown }).markup).data?.image;
      return image && !isDerived(image) && uids.has(image.uid);
    })
    .map(([key]) => key);
  if (keys.length > 0) plan.notes.push('Markup on its images goes with it.');
  const mentions = (draft: unknown): boolean =>
    (JSON.stringify(draft).match(/\d[\d.]+/g) ?? []).some((word) => uids.has(word));
  if (drafts.some(([key, draft]) => !keys.includes(key) && mentions(draft)))
    plan.warnings.push(
      'Unsaved work that refers to it, such as a report or markup on a reformat, stays behind.',
    );
  return [...new Set(keys)];
}

export async function planMove(
  context: LibraryContext,
  seriesUid: string,
  target: Target,
  announced: boolean,
): Promise<Plan> {
  const { catalog, state } = context;
  const from = catalog.studyUidOfSeries(seriesUid);
  if (!from) throw new RequestError('not-found', `The series ${seriesUid} is not in the library.`);
  const source = needStudy(catalog, from);
  const into = 'newStudyUid' in target ? [] : [target];
  const to = 'newStudyUid' in target ? target.newStudyUid : target.StudyInstanceUID;
  if (to === from) throw new RequestError('usage', 'The series is already in that study.');
  if (state.marks(from).protected)
    throw new RequestError('failed', 'Its study is protected. Remove the protection first.');

  const related = [source, ...into].flatMap((one) =>
    patientsStudies(catalog, { studyUid: one.StudyInstanceUID }),
  );
  const referrers = await referrersIn(context, [...new Map(related.map((one) => [one.id, one])).values()]);
  const moving = withCompanions(seriesUid, from, referrers);
  const all = catalog.instancesOfStudy(from);
  const files = all.filter((file) => moving.has(file.seriesUid));
  const relocation = { from, to, seriesUids: [...moving] };
  const { values, sequences, removed, person } = await newValues(context, source, target);
  const before = await studyValues(context, source);
  const plan: Plan = {
    studies: [source],
    into,
    changes: editableKeywords
      .map((keyword) => ({ keyword, before: before[keyword], after: values[keyword] ?? before[keyword] }))
      .filter((change) => change.before !== change.after),
    notes: [],
    warnings: [],
    rewrites: files.map((file) => ({ file, values, sequences, relocation, person })),
    edits: [],
  };

  if ('newStudyUid' in target) {
    warnOfSharedId(catalog, plan, source, target.values);
    warnOfSharedAccession(context, plan, source, values);
  } else if (comparePatients(source, target) !== 'same')
    plan.warnings.push('That study is of another patient.');
  for (const [uid, { label, studyUid, files: own, names }] of referrers) {
    if (moving.has(uid)) {
      if (uid !== seriesUid) plan.notes.push(`${label} refers only to it, and goes with it.`);
      else if (names.some((one) => one.studyUid === from && !moving.has(one.seriesUid)))
        plan.warnings.push(`${label} refers to images that stay behind, and will no longer show on them.`);
    } else if (names.some((one) => moving.has(one.seriesUid))) {
      plan.rewrites.push(...own.map((file) => ({ file, values: {}, relocation })));
      if (studyUid !== to)
        plan.warnings.push(
          `${label}${studyUid === from ? '' : ' of another study'} also refers to it, and stays where it is. Its references follow the move, but its marks and display settings may no longer show on the moved images.`,
        );
    }
  }
  if (files.length === all.length)
    plan.notes.push('Nothing else is in its study, which leaves the worklist.');
  if (announced)
    plan.warnings.push(
      'The objects keep their UIDs, so an archive that acts on the note may refuse them if they are sent again.',
    );
  const instanceUids = files.map(({ uid }) => uid);
  const draftKeys = sortDrafts(context, plan, from, new Set([...instanceUids, ...moving]));
  return { ...plan, move: { ...relocation, instanceUids, draftKeys, values, removed, person } };
}
