import { resolve } from 'node:path';
import { RequestError } from '#app/base/errors';
import type { OpenedSource } from '#app/contract/library';
import { TypedValues, type ListedStudy, type ReviewedPatient } from '#app/contract/importing';
import type { Transport } from '#app/contract/transport';
import { formatDate, formatPersonName } from '#app/dicom/format';
import { tellReport } from './import';
import { DONE, FAILED, type ExitStatus, type Invocation } from './invocation';
import { follow } from './jobs';
import { printJson, printLine, printTable, tell } from './output';
import { understood } from './typed';

export interface ImportOptions {
  list?: boolean;
  only?: string[];
  prefer?: 'files' | 'directory';
  assign?: string;
  set?: [string, string][];
  characterSet?: string;
  forward?: string;
  deidentify?: string;
}

/** A study of the one patient in the library who has this ID. */
async function studyOfPatient(library: Transport, id: string): Promise<string> {
  const having = async (keyword: string): Promise<Record<string, string>[]> =>
    (await library.request('library.list', { level: 'study', keys: { [keyword]: id } })).filter(
      (row) => row[keyword] === id,
    );
  const byId = id === '' ? [] : await having('PatientID');
  const rows = byId.length === 0 && /^[\d.]+$/.test(id) ? await having('StudyInstanceUID') : byId;
  if (rows.length === 0) throw new RequestError('not-found', `No patient in the library has the ID "${id}".`);
  const people = Map.groupBy(rows, (row) =>
    [row.PatientName, row.PatientBirthDate, row.PatientSex, row.IssuerOfPatientID].filter(Boolean).join(' '),
  );
  if (people.size > 1) {
    const named = [...people].map(([person, [row]]) => `${person} (${row!.StudyInstanceUID})`).join('; ');
    throw new RequestError(
      'usage',
      `The ID "${id}" is shared by ${named}. Give the UID of a study in its place.`,
    );
  }
  return rows[0]!.StudyInstanceUID!;
}

function tellDifferences(patients: readonly ReviewedPatient[]): void {
  for (const { keyword, files, directory } of patients.flatMap(({ differences }) => differences))
    tell(`${keyword} is "${files}" in the files and "${directory}" in the DICOMDIR.`);
}

function list({ json }: Invocation, studies: ListedStudy[], { skipped }: OpenedSource): ExitStatus {
  for (const { path, reason } of skipped) tell(`Left out ${path}: ${reason}`);
  if (json)
    printJson({ studies: studies.map(({ study, series }) => ({ ...summaryOf(study), series })), skipped });
  else if (studies.length === 0) tell('No DICOM study was found there.');
  else
    for (const [i, { study, series }] of studies.entries()) {
      if (i > 0) printLine('');
      const { patientName, patientId, date, description, uid } = study;
      printLine(
        [formatPersonName(patientName), patientId, formatDate(date), description, uid]
          .filter(Boolean)
          .join('  '),
      );
      printTable(
        ['  Series', 'Modality', 'Objects', 'Missing', 'Description', 'Series UID'],
        series.map((one) => [
          `  ${one.number}`,
          one.modality,
          `${one.count}`,
          `${one.lost || ''}`,
          one.description,
          one.uid,
        ]),
      );
    }
  return skipped.some(({ failure }) => failure) ? FAILED : DONE;
}

function summaryOf(study: ListedStudy['study']): object {
  const { uid, patientName, patientId, birthDate, sex, date, description, accessionNumber } = study;
  return { uid, patientName, patientId, birthDate, sex, date, description, accessionNumber };
}

function checkedValue([keyword, typed]: [string, string]): [string, string] {
  const known = Object.keys(TypedValues.shape);
  if (!known.includes(keyword)) throw new RequestError('usage', `--set takes one of ${known.join(', ')}.`);
  const value = understood(keyword as keyof TypedValues, typed);
  const fault = TypedValues.safeParse({ [keyword]: value }).error?.issues[0];
  if (fault) throw new RequestError('usage', `--set ${keyword}: ${fault.message}.`);
  return [keyword, value];
}

/** Opens the paths as the window does, and lists them, or imports or forwards a part. */
export async function importChosen(
  invocation: Invocation,
  paths: string[],
  options: ImportOptions,
): Promise<ExitStatus> {
  const values = Object.fromEntries(options.set?.map(checkedValue) ?? []);
  const library = await invocation.library();
  const assignTo = options.assign === undefined ? undefined : await studyOfPatient(library, options.assign);
  const opened = await library.request('sources.open', {
    paths: paths.map((path) => resolve(path)),
    browse: true,
    characterSet: options.characterSet,
  });
  const source = opened.id;
  try {
    if (options.list) return list(invocation, await library.request('sources.contents', { source }), opened);
    const { only, prefer, forward: node, deidentify: profile } = options;
    const failures = opened.skipped.filter(({ failure }) => failure);
    if (opened.instanceCount === 0) {
      for (const { path, reason } of failures) tell(`Left out ${path}: ${reason}`);
      throw new RequestError('failed', 'No DICOM object was found there.');
    }
    const patients = await library.request('sources.review', { source, uids: only });
    tellDifferences(patients);
    const reconciliation = { prefer, assignTo, values };
    const uids =
      only ?? (await library.request('sources.contents', { source })).map(({ study }) => study.uid);
    const selection = { source, uids, reconciliation };
    const deidentification = profile === undefined ? undefined : { profile };

    // What a DICOMDIR lists is reported with the selection that it belongs to. The rest may belong to any.
    const unlisted = failures.filter(({ listed }) => !listed);
    if (node !== undefined) {
      for (const { path, reason } of unlisted) tell(`Left out ${path}: ${reason}`);
      const job = await library.request('jobs.send', {
        node,
        selection,
        deidentification,
        once: true,
        awaitReport: true,
      });
      const status = await follow(invocation, job.id);
      return unlisted.length > 0 ? FAILED : status;
    }
    const report = await (deidentification
      ? library.request('deidentify.copy', { selection, deidentification })
      : library.request('sources.import', { source, uids: only, reconciliation }));
    return tellReport(invocation, { ...report, skipped: [...unlisted, ...report.skipped] });
  } finally {
    await library.request('sources.close', { source });
  }
}
