import { resolve } from 'node:path';
import { counted } from '#app/base/counted';
import { lacksLibrary } from '../library/layout';
import { DONE, FAILED, type ExitStatus, type Invocation } from './invocation';
import { printJson, tell } from './output';

export async function backup(invocation: Invocation, folder: string, verify: boolean): Promise<ExitStatus> {
  // Opening would make an empty library, and a mistyped path would give a backup of nothing.
  if (lacksLibrary(invocation.libraryPath)) {
    tell(`There is no library at ${invocation.libraryPath}.`);
    return FAILED;
  }
  const report = await (
    await invocation.library()
  ).request('backup.make', { folder: resolve(folder), verify });
  for (const { path, detail } of report.problems) tell(`${path} is not in the backup. ${detail}`);
  tell(
    `Backed up ${counted(report.files - report.problems.length, 'file')} to ${report.folder}, of which ${report.copied} had to be copied.`,
  );
  if (invocation.json) printJson(report);
  return report.problems.length > 0 ? FAILED : DONE;
}
