import { existsSync } from 'node:fs';
import { dateText } from '#app/analysis/track/course';
import { doublingOf } from '#app/analysis/track/growth';
import { foreignTo, trackingOf, type SavedTracking, type Tracking } from '#app/analysis/track/history';
import { headingsOf, lesionText, rowsOf } from '#app/analysis/track/words';
import { messageOf } from '#app/base/errors';
import { LIBRARY } from '#app/contract/studies';
import { lookupsIn } from '#app/contract/study-lookups';
import type { Transport } from '#app/contract/transport';
import { formatPersonName, normalizeDate, normalizeTime } from '#app/dicom/format';
import { parseFile } from '#app/dicom/parse-file';
import { COMPREHENSIVE_3D_SR } from '#app/objects/measurement-report/document';
import { readTracking } from '#app/objects/measurement-report/read-tracking';
import type { StudyRow } from '#app/view/study-row';
import { DONE, FAILED, type ExitStatus, type Invocation } from '../invocation';
import { printJson, printLine, printTable, tell } from '../output';
import { openFiles } from '../series';

/** The studies, which must be surely one patient's. */
async function studiesIn(library: Transport, source: string, patientId?: string): Promise<StudyRow[]> {
  const found = await library.request('studies.search', {
    source,
    limit: 1000,
    keys: patientId ? { PatientID: patientId } : {},
  });
  const rows = found.filter((row) => row.patientId === (patientId ?? row.patientId));
  const [first] = rows;
  if (!first)
    throw new Error(
      patientId
        ? 'No file has that name, and no patient in the library has that ID.'
        : 'There is no DICOM there.',
    );
  const related = await library.request('studies.related', { source, uid: first.uid });
  const same = new Set([
    first.uid,
    ...related.flatMap(({ study, match }) => (match === 'same' ? study.uid : [])),
  ]);
  if (rows.some(({ uid }) => !same.has(uid)))
    throw new Error(
      'Those studies are not all one patient’s: their IDs, issuers, names or birth dates differ.',
    );
  return rows;
}

async function reportsIn(library: Transport, { source, uid: studyUid }: StudyRow): Promise<SavedTracking[]> {
  const detail = await library.request('studies.get', { source, uid: studyUid });
  const reports: SavedTracking[] = [];
  for (const { uid, sopClassUid } of detail?.series.flatMap(({ instances }) => instances) ?? []) {
    if (sopClassUid !== COMPREHENSIVE_3D_SR) continue;
    try {
      const report = readTracking(parseFile(await library.request('objects.read', { source, uid })).dataSet);
      if (report) reports.push(report);
    } catch (error) {
      throw new Error(`The report ${uid} cannot be read. ${messageOf(error)}`, { cause: error });
    }
  }
  return reports;
}

function jsonOf({ course, assessments, confirmations, notices }: Tracking): unknown {
  const timePoints = course.points.map(({ date, visits, findings }, i) => {
    const {
      sum,
      nadir,
      fromBaseline,
      fromNadir,
      target,
      nonTarget,
      hasNewLesions,
      overall,
      refusals,
      notes,
    } = assessments[i]!;
    const lesions = [...findings.values()].map(({ lesion, state, size }) => {
      const doubling = doublingOf(course, lesion, i);
      return {
        ...{ uid: lesion, state, ...size },
        ...(doubling && {
          doublingDays: Number(doubling.days.toFixed(1)),
          doublingEstimated: doubling.estimated,
        }),
      };
    });
    return {
      ...{ date: dateText(date), studies: visits.map(({ studyUid }) => studyUid), lesions },
      ...{ sum, nadir, fromBaseline, fromNadir, target, nonTarget, newLesions: hasNewLesions, overall },
      ...{
        confirmed: confirmations[i] !== undefined,
        confirmedBy: confirmations[i] && formatPersonName(confirmations[i].by),
        refusals,
        notes,
      },
    };
  });
  return {
    lesions: course.lesions.map(({ uid, name, role, organ }) => ({ uid, name, role, organ })),
    timePoints,
    notices,
  };
}

function printTracking(tracking: Tracking): void {
  const dates = headingsOf(tracking.course);
  const rows = rowsOf(tracking).flatMap(({ heading, lesion, cells }) => [
    [lesion ? `${heading} (${lesionText(lesion).toLowerCase()})` : heading, ...cells.map(([text]) => text)],
    ...(cells.some(([, under]) => under) ? [['', ...cells.map(([, under = '']) => under)]] : []),
  ]);
  printTable(['', ...dates], rows);
  const lines = new Set([
    ...tracking.assessments.flatMap(({ refusals }) => refusals),
    ...tracking.assessments.flatMap(({ notes }, i) => notes.map((note) => `${dates[i]}: ${note}`)),
  ]);
  if (lines.size > 0) ['', ...lines].forEach(printLine);
  tracking.notices.forEach(tell);
}

/** `name` is a file or folder, or else a patient ID in the library. */
export async function track(invocation: Invocation, name: string): Promise<ExitStatus> {
  const library = await invocation.library();
  await using opened = existsSync(name) ? await openFiles(library, name) : undefined;
  const rows = await studiesIn(library, opened?.source ?? LIBRARY, opened ? undefined : name);
  const saved = (await Promise.all(rows.map((row) => reportsIn(library, row)))).flat();
  if (saved.length === 0) throw new Error('No lesion tracking has been saved in those studies.');
  const studies = rows.map(({ uid, date, time }) => ({
    uid,
    date: normalizeDate(date),
    time: normalizeTime(time),
  }));
  const foreign = opened ? new Set<string>() : await foreignTo({ studies, saved }, lookupsIn(library));
  const tracking = trackingOf({ studies, saved, foreign });
  if (invocation.json) printJson(jsonOf(tracking));
  else printTracking(tracking);
  return opened?.lacking ? FAILED : DONE;
}
