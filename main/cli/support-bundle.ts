import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { explainUnwritten } from '../base/files/system-errors';
import { lacksLibrary } from '../library/layout';
import { DONE, FAILED, type ExitStatus, type Invocation } from './invocation';
import { printJson, tell } from './output';

export async function supportBundle(invocation: Invocation, output: string): Promise<ExitStatus> {
  // Opening would make an empty library, and a mistyped path would give a bundle about nothing.
  if (lacksLibrary(invocation.libraryPath)) {
    tell(`There is no library at ${invocation.libraryPath}.`);
    return FAILED;
  }
  const { bytes } = await (await invocation.library()).request('support.bundle', {});
  try {
    writeFileSync(output, bytes);
  } catch (error) {
    throw new Error(explainUnwritten(output, error), { cause: error });
  }
  if (invocation.json) printJson({ path: resolve(output), bytes: bytes.length });
  else tell(`Wrote ${output}.`);
  return DONE;
}
