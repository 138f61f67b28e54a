import { counted } from '#app/base/counted';
import { lacksLibrary } from '../library/layout';
import { DONE, FAILED, type ExitStatus, type Invocation } from './invocation';
import { printJson, tell } from './output';

export async function check(
  invocation: Invocation,
  { repair = false }: { repair?: boolean },
): Promise<ExitStatus> {
  // Opening would make an empty library, and a mistyped path would pass as a sound backup.
  if (lacksLibrary(invocation.libraryPath)) {
    tell(`There is no library at ${invocation.libraryPath}.`);
    return FAILED;
  }
  const library = await invocation.library();
  const report = await library.request('library.check', { repair });
  for (const { path, detail } of report.problems) tell(`${path}: ${detail}`);
  const found = report.problems.length === 0 ? 'no problems' : counted(report.problems.length, 'problem');
  const next = repair
    ? ' The index was rebuilt from the files.'
    : report.problems.length > 0
      ? ' Run "viewbox check --repair" to put right what can be.'
      : '';
  tell(`Checked ${counted(report.checked, 'file')}: ${found}.${next}`);
  const lost = report.problems.filter(({ kind }) => kind === 'missing' || kind === 'altered').length;
  if (repair && lost > 0)
    tell(
      `${counted(lost, 'object is', 'objects are')} lost. Send or import the studies that the worklist marks again.`,
    );
  if (invocation.json) printJson(report);
  return report.problems.every(({ repaired }) => repaired) ? DONE : FAILED;
}
