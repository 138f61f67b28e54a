import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatDate } from './format';
import { dateFault, dateRangeFrom, datesIn } from './typed-dates';

// The languages that Chromium ships.
const locales =
  `af am ar bg bn ca cs da de el en-GB en-US es es-419 et fa fi fil fr gu he hi hr hu id it ja kn ko lt lv
  ml mr ms nb nl pl pt-BR pt-PT ro ru sk sl sr sv sw ta te th tr uk ur vi zh-CN zh-TW`.split(/\s+/);

test.each(locales)('a date as %s displays it is that date', (locale) => {
  const days = fc.date({ min: new Date('1900-01-01'), max: new Date('2099-01-01'), noInvalidDate: true });
  const property = fc.property(days, (day) => {
    const date = day.toISOString().slice(0, 10).replaceAll('-', '');
    expect(datesIn(formatDate(date, locale), locale)).toEqual([date]);
  });
  fc.assert(property, { seed: 3, numRuns: 80 });
});

test.each([
  ...['19700315', '1970-3-15', '1970/03/15', '15.3.1970', '3/15/1970', '15 03 1970', '１９７０年３月１５日'],
  ...['Mar 15, 1970', '15-MAR-1970', '15mar1970', ' March 15th 1970\u00a0', '1970 Mar 15'],
])('%s is one date', (text) => expect(datesIn(text)).toEqual(['19700315']));

test('the order of day and month is known only from the form that is displayed', () => {
  expect(datesIn('02/03/1970')).toEqual(['19700302', '19700203']);
  expect(datesIn('02/03/1970', 'en-GB')).toHaveLength(2);
  expect(datesIn('02/03/1970', 'de')).toHaveLength(2);
  expect(datesIn('2.3.1970', 'de')).toEqual(['19700302']);
  expect(datesIn('2. März 1970', 'de')).toEqual(['19700302']);
  expect(datesIn('03/03/1970')).toEqual(['19700303']);
});

test.each([
  ['02/03/1970', 'may be 2 Mar 1970 or 3 Feb 1970'],
  ['15/03/70', 'whole date'],
  ['Mar 1970', 'whole date'],
  ['doe 15 3 1970', 'whole date'],
  ['29 Feb 1900', 'not a day of the calendar'],
  ['15031970', 'not a day of the calendar'],
  ['1070-03-15', 'from 1850'],
])('%s is refused', (text, fault) => expect(dateFault(text)).toContain(fault));

test.each([
  ['1970-03-15', '19700315'],
  ['1970-03-15-', '19700315-'],
  ['-1970-03-15', '-19700315'],
  ['1970-03-15-1971-01-02', '19700315-19710102'],
  ['15 Mar 1970 to Jan 2, 1971', '19700315-19710102'],
  ['19700315-19710102', '19700315-19710102'],
  ['02/03/1970', '02/03/1970'],
  ['', ''],
])('the range %s is %s', (typed, range) => expect(dateRangeFrom(typed)).toBe(range));
