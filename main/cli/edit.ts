import { RequestError } from '#app/base/errors';
import type { Changes, CorrectionPlan, CorrectionResult, Rejection } from '#app/contract/corrections/changes';
import type { Job } from '#app/contract/jobs';
import { LIBRARY } from '#app/contract/studies';
import { editableKeywords, isEditable, type EditableKeyword, type EditedValues } from '#app/dicom/editable';
import { formatPersonName } from '#app/dicom/format';
import { rejectionTitles, type RejectionCode } from '#app/objects/changes/rejection-note';
import type { StudyRow } from '#app/view/study-row';
import { counted } from '#app/base/counted';
import { DONE, FAILED, type ExitStatus, type Invocation } from './invocation';
import { printJson, printLine, printTable, showProgress, tell } from './output';
import { understood } from './typed';

export interface EditFlags {
  set?: [string, string][];
  thisStudyOnly?: boolean;
  why?: string;
  plan?: boolean;
  yes?: boolean;
  reject?: RejectionCode;
  notify?: string[];
}

function valuesOf({ set: pairs = [] }: EditFlags): EditedValues {
  const unknown = pairs.find(([keyword]) => !isEditable(keyword));
  if (unknown)
    throw new RequestError(
      'usage',
      `${unknown[0]} cannot be edited. These can: ${editableKeywords.join(', ')}.`,
    );
  return Object.fromEntries(
    pairs.map(([keyword, value]) => [keyword, understood(keyword as EditableKeyword, value)]),
  );
}

function rejectionOf({ reject, notify }: EditFlags): Rejection | undefined {
  if (!reject !== !notify) throw new RequestError('usage', '--reject and --notify go together.');
  return reject && { code: reject, nodes: notify! };
}

const describe = (row: StudyRow): string =>
  [formatPersonName(row.patientName), row.patientId, row.birthDate, row.sex, row.date, row.description]
    .filter(Boolean)
    .join(' · ');

const linesOf = ({ studies, into, changes, notes }: CorrectionPlan): string[] => [
  ...studies.map((row) => `Study: ${describe(row)}`),
  ...into.map((row) => `Into:  ${describe(row)}`),
  ...changes.map(({ keyword, before, after }) => `  ${keyword}: "${before}" becomes "${after}"`),
  ...notes,
];
const warned = (warnings: string[]): string[] => warnings.map((warning) => `Warning: ${warning}`);

/** Waits for each job's first attempt. The queue keeps one that fails, and tries again while Viewbox runs. */
async function deliver(invocation: Invocation, jobs: Job[]): Promise<Job[]> {
  const library = await invocation.library();
  const attempts = jobs.map(
    ({ id }) =>
      new Promise<Job>((resolve, reject) => {
        library.on('jobs.changed', (changed) => {
          const job = changed.jobs.find((one) => one.id === id && one.state === 'waiting');
          if (job) resolve(job);
        });
        library.request('jobs.wait', { id }).then(resolve, reject);
      }),
  );
  const ended = await Promise.all(attempts);
  for (const { id, state, peer, message } of ended)
    tell(state === 'done' ? `Told ${peer}.` : `${peer} has not been told (job ${id}). ${message}`);
  return ended;
}

async function report(
  invocation: Invocation,
  result: CorrectionResult,
  summary: string,
): Promise<ExitStatus> {
  tell(summary);
  const jobs = await deliver(invocation, result.jobs);
  if (invocation.json) printJson({ ...result, jobs });
  else for (const uid of result.studyUids) printLine(uid);
  return jobs.every(({ state }) => state === 'done') ? DONE : FAILED;
}

async function correct(invocation: Invocation, changes: Changes, flags: EditFlags): Promise<ExitStatus> {
  const library = await invocation.library();
  showProgress(library);
  const plan = await library.request('corrections.plan', { changes });
  const lines = [...linesOf(plan), ...warned(plan.warnings)];
  if (flags.plan) {
    if (invocation.json) printJson(plan);
    else lines.forEach(printLine);
    return DONE;
  }
  lines.forEach(tell);
  if (!flags.yes && (changes.kind === 'merge' || plan.warnings.length > 0))
    throw new RequestError(
      'failed',
      'Nothing was changed. Check the above, and repeat the command with --yes.',
    );
  const result = await library.request('corrections.apply', { changes, why: flags.why, seal: plan.seal });
  const { objects, studyUids } = result;
  const summary = `Corrected ${counted(objects, 'object')} in ${counted(studyUids.length, 'study', 'studies')}.`;
  return report(invocation, result, objects > 0 ? summary : 'Every object already has these values.');
}

export const set = (invocation: Invocation, studyUid: string, flags: EditFlags): Promise<ExitStatus> =>
  correct(
    invocation,
    { kind: 'study', studyUid, values: valuesOf(flags), alone: flags.thisStudyOnly },
    flags,
  );

export async function characterSet(
  invocation: Invocation,
  studyUid: string,
  named?: string,
): Promise<ExitStatus> {
  const library = await invocation.library();
  if (named !== undefined) {
    showProgress(library);
    const result = await library.request('corrections.characterSet', { studyUid, characterSet: named });
    const summary =
      result.objects > 0 ? `Corrected ${counted(result.objects, 'object')}.` : 'No object needed it.';
    return report(invocation, result, summary);
  }
  const readings = await library.request('corrections.readings', { source: LIBRARY, uid: studyUid });
  if (invocation.json) printJson(readings);
  else if (readings.length === 0) tell('Its text can be read in only one way.');
  else
    printTable(
      ['Set', 'Patient', 'Other text'],
      readings.map((one) => [one.characterSet, formatPersonName(one.patientName), one.others.join(' · ')]),
    );
  return DONE;
}

export const merge = (
  invocation: Invocation,
  from: string,
  into: string,
  flags: EditFlags,
): Promise<ExitStatus> =>
  correct(invocation, { kind: 'merge', from: { studyUid: from }, into: { studyUid: into } }, flags);

export function move(
  invocation: Invocation,
  seriesUid: string,
  to: string,
  flags: EditFlags,
): Promise<ExitStatus> {
  const studyUid = to === 'new' ? undefined : to;
  const changes = { seriesUid, studyUid, values: valuesOf(flags), rejection: rejectionOf(flags) };
  return correct(invocation, { kind: 'move', ...changes }, flags);
}

async function needStudies(invocation: Invocation, uids: string[]): Promise<StudyRow[]> {
  const rows = await (await invocation.library()).request('studies.local', { uids });
  const absent = uids.find((uid) => !rows.some((row) => row.uid === uid));
  if (absent) throw new RequestError('not-found', `The study ${absent} is not in the library.`);
  return rows;
}

export async function remove(invocation: Invocation, given: string[], flags: EditFlags): Promise<ExitStatus> {
  const [rejection, uids] = [rejectionOf(flags), [...new Set(given)]];
  const library = await invocation.library();
  const objects = (await needStudies(invocation, uids)).reduce((sum, row) => sum + row.instanceCount, 0);
  const jobs = rejection
    ? await library.request('corrections.reject', { uids, rejection, why: flags.why })
    : await library.request('studies.delete', { uids, why: flags.why }).then(() => []);
  return report(
    invocation,
    { objects, studyUids: uids, jobs },
    `Moved ${counted(objects, 'object')} to the bin.`,
  );
}

export async function history(invocation: Invocation, uid: string): Promise<ExitStatus> {
  await needStudies(invocation, [uid]);
  const records = await (await invocation.library()).request('studies.history', { source: LIBRARY, uid });
  if (invocation.json) printJson(records);
  else if (records.length === 0) tell('No object of this study records a change.');
  else
    printTable(
      ['When', 'Who', 'Reason', 'Attribute', 'Before', 'After', 'Why'],
      records.flatMap(({ at, who, system, reason, why, changes }) =>
        changes.map(({ keyword, before, now }) => [
          at.slice(0, 14),
          who || system,
          reason,
          keyword,
          before,
          now,
          why,
        ]),
      ),
    );
  return DONE;
}

export async function incoming(invocation: Invocation): Promise<ExitStatus> {
  const proposals = await (await invocation.library()).request('corrections.proposals', {});
  if (invocation.json) printJson(proposals);
  else if (proposals.length === 0) tell('Nothing is waiting.');
  else
    for (const { id, sender, study, request, warnings } of proposals) {
      const title = request.kind === 'change' ? 'Attribute change' : rejectionTitles[request.code];
      const details =
        request.kind === 'change'
          ? request.plan && linesOf(request.plan)
          : study && [
              `Study: ${describe(study)}`,
              ...request.series.map(({ label, count, total }) => `  ${label}: ${count} of ${total}`),
            ];
      [`${id}: ${title}, from ${sender}`, ...(details ?? []), ...warned(warnings), ''].forEach(printLine);
    }
  return DONE;
}

export async function settle(invocation: Invocation, id: string, accept: boolean): Promise<ExitStatus> {
  const result = await (await invocation.library()).request('corrections.settle', { id, accept });
  return report(
    invocation,
    result,
    accept ? `Accepted, for ${counted(result.objects, 'object')}.` : 'Declined.',
  );
}
