import { RequestError } from '#app/base/errors';
import { flatten } from '#app/contract/settings-file';
import type { Transport } from '#app/contract/transport';
import { DONE, type ExitStatus, type Invocation } from './invocation';
import { printJson, printLine } from './output';
import { understood } from './typed';

const unknown = (key: string): RequestError =>
  new RequestError('usage', `There is no setting named "${key}". "viewbox config get" lists them all.`);
const show = (value: unknown): string => (typeof value === 'string' ? value : JSON.stringify(value));

/** Text is taken as it is, a list of words may be given with commas, and anything else is JSON. */
export function parseValue(text: string, current: unknown): unknown {
  if (typeof current === 'string') return text;
  if (Array.isArray(current) && !text.trimStart().startsWith('['))
    return text
      .split(',')
      .map((word) => word.trim())
      .filter(Boolean);
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** An administrator's commands are about the station's defaults, and anyone else's about their own settings. */
const isForStation = async (library: Pick<Transport, 'request'>): Promise<boolean> =>
  (await library.request('users.standing', {})).account?.role === 'administrator';

/** `key` is a setting, a section, or absent for everything. */
export async function getConfig(invocation: Invocation, key?: string): Promise<ExitStatus> {
  const library = await invocation.library();
  const station = await isForStation(library);
  const all = flatten(await library.request('settings.get', { station }));
  if (key !== undefined && all.has(key)) {
    if (invocation.json) printJson(all.get(key));
    else printLine(show(all.get(key)));
    return DONE;
  }
  const chosen = [...all].filter(([name]) => key === undefined || name.startsWith(`${key}.`));
  if (chosen.length === 0) throw unknown(key!);
  if (invocation.json) printJson(Object.fromEntries(chosen));
  else for (const [name, value] of chosen) printLine(`${name} = ${show(value)}`);
  return DONE;
}

export async function setConfig(invocation: Invocation, key: string, text: string): Promise<ExitStatus> {
  const library = await invocation.library();
  const station = await isForStation(library);
  const all = flatten(await library.request('settings.get', { station }));
  if (!all.has(key)) throw unknown(key);
  if (key === 'reader.name') understood('PatientName', text);
  const settings = await library.request('settings.set', {
    station,
    values: { [key]: parseValue(text, all.get(key)) },
  });
  if (invocation.json) printJson(flatten(settings).get(key));
  return DONE;
}
