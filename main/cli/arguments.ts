import { InvalidArgumentError } from 'commander';

export const wholeNumber =
  (min: number, max: number, expectation: string) =>
  (text: string): number => {
    if (!/^\d+$/.test(text) || Number(text) < min || Number(text) > max)
      throw new InvalidArgumentError(expectation);
    return Number(text);
  };

export function addKey(text: string, keys: [string, string][] = []): [string, string][] {
  const [, keyword, value = ''] = /^([A-Za-z][\w.]*)(?:=(.*))?$/s.exec(text) ?? [];
  if (!keyword) throw new InvalidArgumentError('Write it as Keyword=value, such as PatientID=123.');
  if (keys.some(([other]) => other === keyword)) throw new InvalidArgumentError(`${keyword} is given twice.`);
  return [...keys, [keyword, value]];
}

/** NaN for anything but a plain decimal number. */
export const decimal = (text: string): number =>
  /^\s*-?(\d+\.?\d*|\.\d+)\s*$/.test(text) ? Number(text) : NaN;
