import { existsSync, realpathSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { RequestError } from '#app/base/errors';
import { explain, explainUnwritten } from '../base/files/system-errors';
import { Pictures } from '../codecs/pictures/pictures';
import { DONE, type ExitStatus, type Invocation } from './invocation';
import { printJson, tell } from './output';

export interface RenderOptions {
  frame: number;
  output: string;
  state?: string;
}

const failing =
  (what: string) =>
  (error: unknown): never => {
    throw new Error(`${what} ${explain(error)}`, { cause: error });
  };

async function draw(
  pictures: Pictures,
  file: string,
  { frame, state: stateFile }: RenderOptions,
): Promise<Uint8Array> {
  const unshown = failing(`${file} cannot be shown.`);
  if (stateFile === undefined) return pictures.png(resolve(file), frame).catch(unshown);
  const state = await pictures.state(resolve(stateFile)).catch(failing(`${stateFile} cannot be applied.`));
  for (const omission of state.omissions) tell(`${stateFile}: ${omission}`);
  return pictures.pngWithState(resolve(file), frame, state).catch(unshown);
}

export async function render(
  invocation: Invocation,
  file: string,
  options: RenderOptions,
): Promise<ExitStatus> {
  const { output, state } = options;
  const isOutput = (input: string | undefined): boolean =>
    input !== undefined &&
    existsSync(input) &&
    existsSync(output) &&
    realpathSync(input) === realpathSync(output);
  if (isOutput(file) || isOutput(state)) {
    throw new RequestError('usage', 'The picture would overwrite the file that it comes from.');
  }
  const pictures = new Pictures();
  const png = await draw(pictures, file, options).finally(() => pictures.close());
  try {
    writeFileSync(output, png);
  } catch (error) {
    throw new Error(explainUnwritten(output, error), { cause: error });
  }
  const header = Buffer.from(png.subarray(16, 24));
  if (invocation.json)
    printJson({ path: resolve(output), width: header.readUInt32BE(0), height: header.readUInt32BE(4) });
  return DONE;
}
