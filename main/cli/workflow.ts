import { OWN_ORDERS } from '#app/contract/exams/settings';
import { formatDate, formatPersonName, formatTime } from '#app/dicom/format';
import { DONE, FAILED, type ExitStatus, type Invocation } from './invocation';
import { printJson, printLine, printTable, tell } from './output';
import { naming } from './query';

export interface KeyOptions {
  key?: [string, string][];
  node?: string;
}

const columns: [heading: string, keyword: string, format?: (value: string) => string][] = [
  ['Date', 'ScheduledProcedureStepStartDate', (value) => formatDate(value)],
  ['Time', 'ScheduledProcedureStepStartTime', formatTime],
  ['Patient', 'PatientName', formatPersonName],
  ['ID', 'PatientID'],
  ['Accession', 'AccessionNumber'],
  ['Modality', 'Modality'],
  ['Station', 'ScheduledStationAETitle'],
  ['Description', 'ScheduledProcedureStepDescription'],
];

export async function worklist(
  invocation: Invocation,
  node: string,
  { key = [] }: KeyOptions,
): Promise<ExitStatus> {
  const library = await invocation.library();
  const name = node === OWN_ORDERS ? 'Orders' : node;
  const { matches, incomplete } = await library
    .request('exams.worklist', { source: node, keys: Object.fromEntries(key) })
    .catch(naming(name));
  const asked = key.filter(([one, value]) => !value && !columns.some(([, keyword]) => keyword === one));
  const shown = [...columns, ...asked.map(([one]): (typeof columns)[number] => [one, one])];
  if (invocation.json) printJson(matches);
  else if (matches.length === 0) tell('Nothing matches.');
  else
    printTable(
      shown.map(([heading]) => heading),
      matches.map((match) => shown.map(([, keyword, format = String]) => format(match[keyword] ?? ''))),
    );
  if (incomplete) tell(`${name}: ${incomplete}`);
  return incomplete ? FAILED : DONE;
}

export async function report(
  invocation: Invocation,
  studyUid: string,
  { key = [], node }: KeyOptions,
): Promise<ExitStatus> {
  const library = await invocation.library();
  const { source, reports, incomplete } = await library.request('reports.fetch', {
    studyUid,
    node,
    keys: Object.fromEntries(key),
  });
  if (invocation.json) printJson(reports.map(({ values, uid }) => ({ ...values, SOPInstanceUID: uid })));
  else if (reports.length === 0) tell(`${source} has no report on this study.`);
  else
    for (const { values } of reports) {
      const text = [
        values.InterpretationText || values.InterpretationDiagnosisDescription,
        values.Impressions,
        formatPersonName(values.InterpretationAuthor ?? ''),
      ];
      for (const line of `${text.filter(Boolean).join('\n\n')}\n`.split(/\r?\n/)) printLine(line);
    }
  if (incomplete) tell(`${source}: ${incomplete}`);
  return incomplete ? FAILED : DONE;
}
