import type { HeldGroup, ImportReport } from '#app/contract/library';
import type { StudyRow } from '#app/contract/studies';
import { RequestError } from '#app/contract/transport';
import type { Change } from '#app/dicom/change-records';
import { foldText } from '#app/dicom/matching';
import { checksumOf, readChunks } from '../files/checksum';
import type { Catalog, StudyRecord } from './catalog';
import { cautious, separateInstanceUid, separateSeriesUid } from './conflicts';
import type { LibraryContext } from './context';
import { adoptPatient } from './corrections';
import { derivedUid, indexedKeywords, type Description, type Values } from './description';
import { exchange } from './exchange';
import { heldBatches, type HeldRecord } from './held';
import { Tally } from './importer';
import { takeIn } from './intake';
import { patientValuesOf, toPatient } from './patients';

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
        modalities: [...new Set(records.map((record) => record.modality))].filter(Boolean),
      },
      existing: existing ? toRow(existing) : null,
      preview: { held: shown.path, existing: counterpart?.uid ?? null },
    };
  });
}

/** The values that make an object part of the study it clashed with. */
function mergedValues(catalog: Catalog, record: HeldRecord, { instance }: Description): Change['values'] {
  const study = catalog.study(record.existingStudyUid);
  if (!study) return {};
  const place =
    record.conflict === 'instance-elsewhere' ? catalog.instance(instance.SOPInstanceUID) : undefined;
  const ofStudy = indexedKeywords.study.filter(
    (keyword) => keyword !== 'StationName' && keyword !== 'InstitutionName',
  );
  return {
    ...(record.conflict === 'patient-differs' && patientValuesOf(study)),
    ...(record.studyUid !== study.StudyInstanceUID &&
      Object.fromEntries(ofStudy.map((keyword) => [keyword, study[keyword]]))),
    ...(place && { SeriesInstanceUID: place.seriesUid }),
  };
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
  const replaces =
    action === 'merge' && (first.conflict === 'instance-differs' || first.conflict === 'instance-elsewhere');
  for (const record of records) {
    if (action !== 'delete') {
      const path = store.absolute(record.path);
      if ((await checksumOf(path).catch(() => '')) !== record.checksum) {
        tally.skip({ path, reason: 'The held file is missing or damaged.', failure: true });
        continue;
      }
      const valuesFor =
        action === 'separate' ? separatedValues : action === 'merge' ? mergedValues : () => ({});
      const outcome = await takeIn(context, readChunks(path), {
        origin: { sender: record.sender, heldPath: record.path },
        policy: cautious(context.settings().intake, replaces ? 'replace' : 'compare'),
        correction: (description) => ({
          values: valuesFor(context.catalog, record, description),
          ...change,
        }),
      });
      tally.add(path, outcome);
      if (outcome.kind === 'rejected') continue;
    }
    settled.push(record.path);
  }

  if (settled.length > 0)
    await context.exclusively(() =>
      exchange(context, { reason: action === 'delete' ? 'discarded' : 'corrected', study, remove: settled }),
    );
  observer.heldChanged();
  observer.studyChanged(first.studyUid);
  return tally.report();
}
