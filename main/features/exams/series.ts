import type { Exam, ExamImage, ExamSeries } from '#app/contract/exams/exams';
import { localDateTime } from '#app/dicom/format';
import { createUid } from '#app/dicom/uid';
import type { Catalog } from '../../library/catalog';

export type WantedSeries = Pick<ExamSeries, 'entries' | 'derived'> & { fresh: boolean };

export function imagesOf(catalog: Catalog, { values, series }: Exam): ExamImage[] {
  const study = catalog.study(values.StudyInstanceUID!);
  return (study ? catalog.seriesOf(study) : [])
    .filter(({ uid }) => series.some((one) => one.uid === uid))
    .flatMap(({ uid: seriesUid, instances }) =>
      instances
        .map(({ uid, sopClassUid, instanceNumber }) => ({
          uid,
          sopClassUid,
          seriesUid,
          number: instanceNumber ?? 0,
        }))
        .sort((a, b) => a.number - b.number),
    );
}

/** Where the next image goes, with that image counted: the latest series that has these entries, or else a new one. */
export function seriesFor(
  catalog: Catalog,
  exam: Exam,
  { entries, derived, fresh }: WantedSeries,
  at: Date,
): ExamSeries {
  const last = exam.series.findLast((one) => one.derived === derived);
  const study = catalog.study(exam.values.StudyInstanceUID!);
  const moved =
    last &&
    (catalog.studyUidOfSeries(last.uid) ?? exam.values.StudyInstanceUID) !== exam.values.StudyInstanceUID;
  const numbers = [...exam.series, ...(study ? catalog.seriesOf(study) : [])].map(
    ({ number }) => number ?? 0,
  );
  const number = Math.floor(Math.max(0, ...numbers.filter((one) => one < 2 ** 31 - 1000))) + 1;
  return last && !fresh && !moved && JSON.stringify(last.entries) === JSON.stringify(entries)
    ? { ...last, count: last.count + 1 }
    : { uid: createUid(), number, ...localDateTime(at), entries, derived, count: 1 };
}
