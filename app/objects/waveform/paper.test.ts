import { expect, test } from 'vitest';
import { describeCalliper, endAt, placeCalliper, stripAt } from './callipers';
import { layOutSheet, twelveLeadsOf } from './paper';

const LEADS = ['V6', 'V5', 'V4', 'V3', 'V2', 'V1', 'aVF', 'aVL', 'Lead AVR', 'III', 'II', 'I'];
/** Each lead rises by 0.1 mV a second, from a hundredth of its index. */
const recording = (names = LEADS, seconds = 10) => ({
  frequency: 100,
  sampleCount: 100 * seconds,
  channels: names.map((name, lead) => ({
    name,
    unit: 'mV',
    delay: 0,
    values: (first, count) => Float64Array.from({ length: count }, (_, i) => (first + i) / 1000 + lead / 100),
  })),
});
const USUAL = { speed: 25, gain: 10 };
const II = LEADS.indexOf('II');

test('the 3×4 layout goes on in time from column to column, above a whole rhythm strip', () => {
  const { strips } = layOutSheet(recording(), USUAL, 0, II);
  expect(strips.map(({ label }) => label).join()).toBe('I,Lead AVR,V1,V4,II,aVL,V2,V5,III,aVF,V3,V6,II');
  const { baseline, runs } = strips[6];
  expect(runs[0][0]).toEqual([135, expect.closeTo(baseline - 5.4)]);
  expect([runs[0].length, strips[12].runs[0].length]).toEqual([250, 1000]);
  expect(strips.filter(({ pulse }) => pulse.length > 0)).toHaveLength(4);
});

test('a median beat, or a recording that lacks a lead, has no 3×4 layout', () => {
  expect(twelveLeadsOf(recording(LEADS, 1.2))).toBeUndefined();
  expect(twelveLeadsOf(recording(LEADS.slice(1)))).toBeUndefined();
});

test('a calliper keeps its lead and its value on any paper', () => {
  const sheet = layOutSheet(recording(LEADS, 20), USUAL, 1, II);
  const from = sheet.strips[6].runs[0][20];
  const strip = stripAt(sheet, from);
  const ends = [from, [from[0] + 20, from[1] - 5]].map((point) => endAt(sheet, strip, point));
  const calliper = { channel: strip.channel, onRhythm: false, ends };
  expect(describeCalliper(calliper, true)).toBe('800 ms · 75/min · 0.50 mV');
  expect(describeCalliper(calliper, false)).toBe('800 ms · 75/min');
  expect(endAt(sheet, strip, [250, 0])[0]).toBe(17.5);

  const rows = (page) => layOutSheet(recording(LEADS, 20), { speed: 50, gain: 20 }, page);
  const { strip: other, points } = placeCalliper(rows(1), calliper);
  expect(other.label).toBe('V2');
  expect(points[0]).toEqual(other.runs[0][520].map((value) => expect.closeTo(value)));
  expect(placeCalliper(rows(0), calliper)).toBeUndefined();
});
