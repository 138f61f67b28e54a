import { existsSync, realpathSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { RequestError } from '#app/contract/transport';
import { explain } from '../files/system-errors';
import { Pictures } from '../pictures/pictures';
import { DONE, type ExitStatus, type Invocation } from './invocation';
import { printJson } from './output';

export interface RenderOptions {
  frame: number;
  output: string;
}

export async function render(
  invocation: Invocation,
  file: string,
  { frame, output }: RenderOptions,
): Promise<ExitStatus> {
  if (existsSync(file) && existsSync(output) && realpathSync(file) === realpathSync(output)) {
    throw new RequestError('usage', 'The picture would overwrite the file that it comes from.');
  }
  const pictures = new Pictures({ threads: 0 });
  const png = await pictures
    .png(resolve(file), frame)
    .catch((error: unknown) => Promise.reject(new Error(`${file} cannot be shown. ${explain(error)}`)))
    .finally(() => pictures.close());
  try {
    writeFileSync(output, png);
  } catch (error) {
    throw new Error(`${output} cannot be written. ${explain(error).replace('It does', 'Its folder does')}`, {
      cause: error,
    });
  }
  const header = Buffer.from(png.subarray(16, 24));
  if (invocation.json)
    printJson({ path: resolve(output), width: header.readUInt32BE(0), height: header.readUInt32BE(4) });
  return DONE;
}
