import { datesIn } from './typed-dates';
import { nameFromTyped } from './typed-names';
import type { Vr } from './vr';

/**
 * What a person typed, in DICOM's form: `Doe, Jane`, `3 Feb 1970`, `10:15`, `54 y` and `72,5` are understood.
 * DICOM's own form, and whatever is not understood, stays as it is.
 */
export function fromTyped(vr: Vr, typed: string): string {
  const text = typed.trim();
  switch (vr) {
    case 'PN':
      return text.split('\\').map(nameFromTyped).join('\\');
    case 'DA': {
      const dates = datesIn(text);
      return dates.length === 1 ? dates[0]! : text;
    }
    case 'TM':
      return /^\d\d?:\d\d(:\d\d(\.\d{1,6})?)?$/.test(text)
        ? text.replace(/^\d:/, '0$&').replaceAll(':', '')
        : text;
    case 'AS':
      return text.replace(/^(\d{1,3})\s*(y|mo?|wk?|d)?$/i, (_, count: string, unit: string = 'y') =>
        count.padStart(3, '0').concat(unit[0]!.toUpperCase()),
      );
    case 'DS':
      return text.replace(/^(\d+),(\d\d?)$/, '$1.$2');
    default:
      return text;
  }
}

const readable: Partial<Record<Vr, (value: string) => string>> = {
  TM: (value) => value.replace(/^(\d\d){2,3}/, (clock) => clock.match(/../g)!.join(':')),
  AS: (value) => value.replace(/^0{0,2}(\d+)Y$/, '$1 y'),
};

/** A stored value as a person would type it, wherever typing that gives the very same value back. */
export function toTyped(vr: Vr, value: string): string {
  const text = readable[vr]?.(value) ?? value;
  return fromTyped(vr, text) === value ? text : value;
}
