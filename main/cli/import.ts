import { resolve } from 'node:path';
import type { ImportReport } from '#app/contract/library';
import { counted } from '#app/base/counted';
import { DONE, FAILED, type ExitStatus, type Invocation } from './invocation';
import { printJson, tell } from './output';

/** Everything at these paths, one file at a time. */
export async function importPaths(
  invocation: Invocation,
  paths: string[],
  { deidentify: profile }: { deidentify?: string } = {},
): Promise<ExitStatus> {
  const library = await invocation.library();
  const whole = paths.map((path) => resolve(path));
  const report = await (profile === undefined
    ? library.request('library.import', { paths: whole })
    : library.request('deidentify.copy', {
        selection: { paths: whole, uids: [] },
        deidentification: { profile },
      }));
  return tellReport(invocation, report);
}

export function tellReport(invocation: Invocation, report: ImportReport): ExitStatus {
  for (const { path, reason } of report.skipped) tell(`Left out ${path}: ${reason}`);
  for (const { path, reason } of report.held) tell(`Held ${path}: ${reason}`);
  if (report.warning) tell(report.warning);
  const parts = [
    `Imported ${counted(report.stored, 'object')}`,
    report.duplicates > 0 && `${report.duplicates} already in the library`,
    report.held.length > 0 && `${report.held.length} held until settled on the Held screen`,
    report.skipped.length > 0 && `${report.skipped.length} left out`,
  ];
  tell(`${parts.filter(Boolean).join('; ')}.`);
  if (invocation.json) printJson(report);
  return report.skipped.some(({ failure }) => failure) ? FAILED : DONE;
}
