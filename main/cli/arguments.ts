import { InvalidArgumentError, Option, type Command } from 'commander';
import { dateRangeFrom } from '#app/dicom/typed-dates';
import type { Vector } from '#app/imaging/geometry';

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

/** A key of a search, whose dates may be written as people write them. */
export function addSearchKey(text: string, keys: [string, string][] = []): [string, string][] {
  const [keyword, value] = addKey(text, keys).at(-1)!;
  return [...keys, [keyword, keyword.endsWith('Date') ? dateRangeFrom(value) : value]];
}

/** NaN for anything but a plain decimal number. */
export const decimal = (text: string): number =>
  /^\s*-?(\d+\.?\d*|\.\d+)\s*$/.test(text) ? Number(text) : NaN;

/** In the patient's millimetres. */
export function point(text: string): Vector {
  const values = text.split(',').map(decimal);
  if (values.length !== 3 || !values.every((value) => Math.abs(value) <= 1e5))
    throw new InvalidArgumentError('Give 3 numbers with commas between.');
  return values as Vector;
}

export const volumeOption = (): Option =>
  new Option('--volume <N>', 'which volume, where there are several').argParser(
    wholeNumber(1, 2 ** 31, 'Volumes count from 1.'),
  );

/** Text options for which an empty value is valid. */
const MAY_BE_EMPTY = ['KEY', 'VALUE', 'TEXT', '--action', '--full-name', '--volume', '--why'];

/** An unset shell variable must not come to mean the current folder, the whole study, or no de-identification. */
export function refuseEmpty(command: Command): void {
  const given: [string, unknown][] = [
    ...command.registeredArguments.map((one, i): [string, unknown] => [one.name(), command.processedArgs[i]]),
    ...command.options
      .filter((one) => command.getOptionValueSource(one.attributeName()) === 'cli')
      .map((one): [string, unknown] => [one.long!, command.getOptionValue(one.attributeName())]),
  ];
  const [name] =
    given.find(([one, value]) => !MAY_BE_EMPTY.includes(one) && [value].flat().includes('')) ?? [];
  if (name) command.error(`error: ${name} is empty.`);
}
