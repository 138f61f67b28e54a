import { forgetLibrary } from '../library/known-libraries';
import { lacksLibrary } from '../library/layout';
import { DONE, FAILED, type ExitStatus, type Invocation } from './invocation';
import { printJson, tell } from './output';

/** Other commands make a library only where there has never been one. */
export async function newLibrary({ libraryPath: path, library, json }: Invocation): Promise<ExitStatus> {
  if (!lacksLibrary(path)) {
    tell(`There is already a library at ${path}. It was left as it is.`);
    return FAILED;
  }
  forgetLibrary(path);
  await library();
  tell(`Made an empty library at ${path}.`);
  if (json) printJson({ path });
  return DONE;
}
