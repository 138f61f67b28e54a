import { isKeyword, lookUp, standardVr, tagOf } from '#app/dicom/dictionary';
import { HttpError } from './reply';

export interface SearchParameters {
  /** By keys such as `A` and `A.B`, with values as C-FIND has them. */
  keys: Map<string, string>;
  included: string[];
  offset: number;
  limit: number;
  warnings: string[];
}

const unsupported = (name: string, instead: string): string =>
  `The ${name} parameter is not supported. ${instead}`;

/** PS3.18 8.3.4.2, 8.3.4.5 and 8.3.4.6 */
const switches = new Map([
  ['fuzzymatching', unsupported('fuzzymatching', 'Only literal matching has been performed.')],
  ['emptyvaluematching', unsupported('emptyvaluematching', 'Empty Value Matching has not been performed.')],
  [
    'multiplevaluematching',
    unsupported('multiplevaluematching', 'Multiple Value Matching has not been performed.'),
  ],
]);

const isTag = (text: string): boolean => /^[\da-f]{8}$/i.test(text);

/** Its keywords, joined by dots. A tag that has none stays as it is. Undefined for what names no attribute. */
function keyOf(name: string): string | undefined {
  const path = name.split('.');
  if (!path.every((one) => isTag(one) || isKeyword(one))) return undefined;
  return path.map((one) => (isTag(one) ? (lookUp(parseInt(one, 16))?.keyword ?? one) : one)).join('.');
}

/** Commas part a list only where a value cannot hold one. */
function takesList(key: string): boolean {
  const last = key.split('.').at(-1)!;
  return isKeyword(last) && ['UI', 'CS'].includes(standardVr(tagOf(last)));
}

function count(parameters: URLSearchParams, name: string): number | undefined {
  const text = parameters.get(name);
  if (text !== null && !/^\d{1,15}$/.test(text)) throw new HttpError(400, `${name} must be a whole number.`);
  return text === null ? undefined : Number(text);
}

/** PS3.18 8.3.4 */
export function readSearchParameters(parameters: URLSearchParams): SearchParameters {
  const keys = new Map<string, string>();
  const [included, warnings, ignored]: [string[], string[], string[]] = [[], [], []];
  for (const [name, value] of parameters) {
    const key = keyOf(name);
    if (key) {
      if (keys.has(key) && !takesList(key)) throw new HttpError(400, `${key} is given twice.`);
      const values = takesList(key) ? [keys.get(key), ...value.split(',')] : [value];
      keys.set(
        key,
        values
          .map((one) => one?.trim())
          .filter(Boolean)
          .join('\\'),
      );
    } else if (name === 'includefield') included.push(...value.split(',').flatMap((one) => keyOf(one) ?? []));
    else if (switches.has(name)) warnings.push(...(value === 'true' ? [switches.get(name)!] : []));
    // Passing over a misspelt key would give other patients' studies as if they matched.
    else if (/^[A-Z\d]/.test(name))
      throw new HttpError(400, `"${name.slice(0, 64)}" is not a DICOM attribute.`);
    else if (!['limit', 'offset', 'accept', 'charset'].includes(name)) ignored.push(name);
  }
  if (ignored.length > 0) warnings.push(`These parameters were ignored: ${ignored.join(', ')}.`);
  return {
    keys,
    included,
    offset: count(parameters, 'offset') ?? 0,
    limit: count(parameters, 'limit') || Infinity,
    warnings: [...new Set(warnings)],
  };
}
