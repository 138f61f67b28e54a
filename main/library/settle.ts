import { RequestError } from '#app/base/errors';
import type { HeldGroup, ImportReport } from '#app/contract/library';
import type { Change } from '#app/dicom/change-records';
import { foldText, valuesConflict } from '#app/dicom/matching';
import { areTwoPeople, leftBehind, orderKeywords } from '#app/dicom/people';
import type { StudyRow } from '#app/view/study-row';
import { checksumOf, readChunks } from '../base/files/checksum';
import type { Catalog, StudyRecord } from './catalog';
import { cautious, separateInstanceUid, separateSeriesUid } from './conflicts';
import type { LibraryContext } from './context';
import { adoptPatient, removalsOf } from './corrections';
import { derivedUid, indexedKeywords, type Description, type Values } from './description';
import { exchange } from './exchange';
import { heldBatches, type HeldRecord } from './held';
import { Tally } from './inputs/importer';
import { takeIn } from './intake';
import type { Precedent } from './correction-records';
import { patientValuesOf, toPatient } from './patients';
import { ownKey } from './study-owner';

export type Settlement = 'merge' | 'adopt' | 'separate' | 'delete';

const studyValuesOf = (record: HeldRecord): Values<'study'> => JSON.parse(record.study) as Values<'study'>;

export function listHeld(catalog: Catalog, toRow: (study: StudyRecord) => StudyRow): HeldGroup[] {
  return [...heldBatches(catalog)].map(([id, records]) => {
    const first = records[0]!;
    const shown = records[Math.floor(records.length / 2)]!;
    const study = studyValuesOf(first);
    const existing = catalog.study(first.existingStudyUid);
    const siblings = existing ? catalog.instancesOfStudy(existing.StudyInstanceUID) : [];
    const counterpart = catalog.instance(shown.instanceUid) ?? siblings[Math.floor(siblings.length / 2)];
    return {
      id,
      conflict: first.conflict,
      reason: first.reason,
      count: records.length,
      sender: first.sender,
      heldAt: records.at(-1)!.heldAt,
      arrived: {
        ...toPatient(study),
        studyUid: first.studyUid,
        date: study.StudyDate,
        description: study.StudyDescription,
        accessionNumber: study.AccessionNumber,
        modalities: [...new Set(records.map((record) => record.modality))].filter(Boolean),
      },
      existing: existing ? toRow(existing) : null,
      preview: { held: shown.path, existing: counterpart?.uid ?? null },
    };
  });
}

type Rewrite = Pick<Precedent, 'after' | 'removed' | 'person'>;

/** What makes an object part of the study that it clashed with. Nothing of another patient or order stays. */
function merged(catalog: Catalog, record: HeldRecord, { study: own, instance }: Description): Rewrite {
  const study = catalog.study(record.existingStudyUid);
  const isElsewhere = record.studyUid !== record.existingStudyUid;
  if (!study || !(isElsewhere || record.conflict === 'patient-differs')) {
    const place = record.conflict === 'instance-elsewhere' && catalog.instance(instance.SOPInstanceUID);
    return { after: place ? { SeriesInstanceUID: place.seriesUid } : {} };
  }
  const isOther = areTwoPeople(own, study) || valuesConflict('PatientID', own.PatientID, study.PatientID);
  const taken = indexedKeywords.study.filter(
    (keyword) =>
      keyword !== 'StationName' &&
      keyword !== 'InstitutionName' &&
      (study[keyword] || isOther || isElsewhere),
  );
  const place = record.conflict === 'instance-elsewhere' && catalog.instance(instance.SOPInstanceUID);
  const after = {
    ...patientValuesOf(study),
    ...Object.fromEntries(taken.map((keyword) => [keyword, study[keyword]])),
    ...(place && { SeriesInstanceUID: place.seriesUid }),
  };
  const leavesOrder = valuesConflict('AccessionNumber', own.AccessionNumber, study.AccessionNumber);
  const removed = [...new Set([...leftBehind(own, study), ...(leavesOrder ? orderKeywords : [])])];
  return { after, removed, person: isOther ? 'other' : 'same' };
}

/** New UIDs for just those that are taken. */
function separatedValues(catalog: Catalog, record: HeldRecord, description: Description): Change['values'] {
  const { study, series, instance } = description;
  if (record.conflict === 'instance-differs') {
    // Two versions of a slice in one series would read as neighbours.
    const SeriesInstanceUID = derivedUid('version', series.SeriesInstanceUID);
    return {
      SeriesInstanceUID,
      SOPInstanceUID: derivedUid('version', instance.SOPInstanceUID, record.checksum),
    };
  }
  const StudyInstanceUID =
    record.conflict === 'patient-differs'
      ? derivedUid('study', study.StudyInstanceUID, ...Object.values(patientValuesOf(study)).map(foldText))
      : study.StudyInstanceUID;
  const moved = { ...description, study: { ...study, StudyInstanceUID } };
  const seriesOwner = catalog.studyUidOfSeries(series.SeriesInstanceUID) ?? StudyInstanceUID;
  const SeriesInstanceUID =
    seriesOwner === StudyInstanceUID ? series.SeriesInstanceUID : separateSeriesUid(moved);
  const taken =
    (catalog.instance(instance.SOPInstanceUID)?.seriesUid ?? SeriesInstanceUID) !== SeriesInstanceUID;
  return {
    StudyInstanceUID,
    SeriesInstanceUID,
    ...(taken && { SOPInstanceUID: separateInstanceUid(moved) }),
  };
}

/** Copies go in by the usual way; the held originals then go to the bin. Repeating it after a crash is safe. */
export async function settle(
  context: LibraryContext,
  batch: string,
  action: Settlement,
  who = '',
): Promise<ImportReport> {
  const { store, observer } = context;
  const records = heldBatches(context.catalog).get(batch);
  if (!records) throw new RequestError('not-found', 'These objects are no longer held.');
  const first = records[0]!;
  const study = studyValuesOf(first);
  const change = {
    reason: 'CORRECT',
    at: new Date(),
    author: { who, why: 'A decision on held objects' },
  } as const;
  if (action === 'adopt') {
    if (first.conflict !== 'patient-differs')
      throw new RequestError('usage', 'These objects are not held for their patient details.');
    await context.exclusively(() => adoptPatient(context, first.existingStudyUid, study, change));
  }

  const tally = new Tally();
  const settled: string[] = [];
  /** So that the same objects follow the decision if they come again, even after the study is deleted. */
  const precedents = new Map<string, Precedent & { instanceUids: string[] }>();
  const remember = ({ conflict, studyUid, instanceUid }: HeldRecord, rewrite: Rewrite): void => {
    const { after } = rewrite;
    // Under a UID that two objects share, nothing tells which of them has come.
    const isNamed = !after.SOPInstanceUID && !conflict.startsWith('instance-');
    if (!isNamed || Object.keys(after).length === 0) return;
    const key = JSON.stringify(rewrite);
    if (!precedents.has(key))
      precedents.set(key, { studyUid, patient: patientValuesOf(study), ...rewrite, instanceUids: [] });
    precedents.get(key)!.instanceUids.push(instanceUid);
  };
  const replaces =
    action === 'merge' && (first.conflict === 'instance-differs' || first.conflict === 'instance-elsewhere');
  for (const record of records) {
    if (action !== 'delete') {
      const path = store.absolute(record.path);
      if ((await checksumOf(path).catch(() => '')) !== record.checksum) {
        tally.skip({ path, reason: 'The held file is missing or damaged.', failure: true });
        continue;
      }
      let rewrite: Rewrite = { after: {} };
      const outcome = await takeIn(context, readChunks(path), {
        origin: { sender: record.sender, heldPath: record.path, reinstates: first.conflict === 'rejected' },
        policy: cautious(context.settings().intake, replaces ? 'replace' : 'compare'),
        correction: (description) => {
          if (action === 'merge') rewrite = merged(context.catalog, record, description);
          if (action === 'separate')
            rewrite = { after: separatedValues(context.catalog, record, description) };
          const { after, removed = [], person } = rewrite;
          return { values: after, sequences: removalsOf(removed), person, ...change };
        },
      });
      if (outcome.kind === 'stored' || outcome.kind === 'duplicate') remember(record, rewrite);
      tally.add(path, outcome);
      if (outcome.kind === 'rejected') continue;
    }
    settled.push(record.path);
  }

  const reason = action === 'delete' ? 'discarded' : 'corrected';
  const amendment = { precedents: [...precedents.values()] };
  if (settled.length > 0)
    await context.exclusively(() => exchange(context, { reason, study, remove: settled, amendment }));
  const report = tally.report();
  // A restored study whose UID another patient has meanwhile taken gets its drafts and marks back.
  const [key, [home]] = [ownKey(first.studyUid, toPatient(study)), report.studyUids];
  if (action === 'separate' && home && context.state.owner(key)) {
    context.state.durably(() => context.state.rekey(key, home));
    observer.draftsReplaced?.(home, []);
    observer.studyChanged(home);
  }
  observer.heldChanged();
  observer.studyChanged(first.studyUid);
  return report;
}
