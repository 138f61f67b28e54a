import { expect, test } from 'vitest';
import { ball, RULES, scanned } from '../../volume/testing/phantom';
import { layOutVolume } from '../../volume/layout';
import { loadVolume } from '../../volume/volume';
import { measurePart } from '../segment/measure';
import { proposals } from './counterpart';
import { basisOf, courseOf } from './course';
import { foreignTo, trackingOf } from './history';
import { millilitresOf } from './part-size';
import { visitsOf } from './testing/cases';

const visits = visitsOf([['target', 'Liver', 50, 30, 37]]);
const dates = Object.fromEntries(visits.map(({ studyUid, date }) => [studyUid, date]));
const bare = visits.map(({ studyUid: uid, date, time }) => ({ uid, date, time }));
const drafted = visits.map(({ lesions, findings: [finding] }, i) => ({
  ...bare[i],
  draft: { lesions, entries: [{ lesion: '2.1', measurement: 'm' }], others: dates },
  measured: new Map([['m', finding]]),
}));
const confirmations = [{ response: 'PD', by: 'Doe', at: '', basis: basisOf(courseOf(visits), 2) }];
const report = {
  uid: '9.1',
  studyUid: '1.3',
  order: [1, 1],
  replaces: [],
  visits,
  confirmations,
  isReassigned: false,
};
const tracked = (studies, saved = [], foreign = []) =>
  trackingOf({ studies, saved, foreign: new Set(foreign) });
const last = ({ assessments, confirmations }) => [assessments.at(-1).overall, confirmations.at(-1)?.by];
const remeasured = (i, long) =>
  drafted.with(i, {
    ...drafted[i],
    measured: new Map([['m', { ...visits[i].findings[0], size: { long } }]]),
  });

test('the latest study’s report alone gives the table and its confirmation', () => {
  const tracking = tracked([bare[2]], [report]);
  expect(tracking.assessments.map(({ sum }) => sum)).toEqual([50, 30, 37]);
  expect(last(tracking)).toEqual(['PD', 'Doe']);
});

test('a confirmation lapses when any figure behind it changes, though the category stays', () => {
  expect(last(tracked(drafted, [report]))).toEqual(['PD', 'Doe']);
  for (const i of [0, 1, 2])
    expect(last(tracked(remeasured(i, visits[i].findings[0].size.long + 0.1), [report]))).toEqual([
      'PD',
      undefined,
    ]);
});

test('a deleted measurement does not fall back on its saved value', () => {
  expect(last(tracked(drafted.with(2, { ...drafted[2], measured: new Map() }), [report]))).toEqual([
    'NE',
    undefined,
  ]);
});

test('a deleted nadir stops the category until the reader does without it', () => {
  const tracking = tracked([drafted[0], drafted[2]]);
  expect([tracking.lacking, tracking.assessments[1].overall]).toEqual([['1.2'], undefined]);
  const forgoing = { ...drafted[2], draft: { ...drafted[2].draft, forgone: ['1.2'] } };
  expect(last(tracked([drafted[0], forgoing]))[0]).toBe('SD');
});

test('a study that went to another patient leaves the table, reports included', () => {
  const tracking = tracked([drafted[0], drafted[2]], [report], ['1.2']);
  expect(tracking.assessments.map(({ sum }) => sum)).toEqual([50, 37]);
  expect(last(tracking)).toEqual(['SD', undefined]);
});

test('and brings its new patient none of the first one’s lesions', () => {
  expect(tracked([drafted[2]], [report], ['1.1', '1.2']).course.lesions).toEqual([]);
  expect(tracked([bare[2]], [{ ...report, isReassigned: true }]).course.lesions).toEqual([]);
});

test('a saved size goes when its series is moved to another patient, though its study is no more', async () => {
  const moved = { ...visits[1], findings: [{ ...visits[1].findings[0], image: { seriesUid: '5.2' } }] };
  const sources = { studies: [bare[0], bare[2]], saved: [{ ...report, visits: visits.with(1, moved) }] };
  const sums = async (holder) => {
    const foreign = await foreignTo(sources, { present: async () => [], holding: async () => [holder] });
    return trackingOf({ ...sources, foreign }).assessments.map(({ sum }) => sum);
  };
  expect([await sums('7.7'), await sums('1.1')]).toEqual([
    [50, undefined, 37],
    [50, 30, 37],
  ]);
});

test('a study that only a report speaks for can be left out, until it is here again', () => {
  const forgoing = { ...bare[2], draft: { lesions: [], entries: [], others: {}, forgone: ['1.2'] } };
  expect(last(tracked([bare[0], forgoing], [report]))).toEqual(['SD', undefined]);
  expect(last(tracked([bare[0], bare[1], forgoing], [report]))).toEqual(['PD', 'Doe']);
});

test('a patient whose every study was corrected keeps the table', () => {
  expect(last(tracked(bare, [{ ...report, isReassigned: true }]))).toEqual(['PD', 'Doe']);
});

test('the next study does not become the baseline when that goes to another patient', () => {
  const named = visits.map((visit) => ({ ...visit, lesions: [{ ...visit.lesions[0], origin: '1.3' }] }));
  expect(last(tracked(bare.slice(1), [{ ...report, visits: named }], ['1.1']))[0]).toBeUndefined();
});

test('a later report holds over an earlier, and a removed lesion stays out', () => {
  const later = {
    ...report,
    uid: '9.2',
    order: [2, 1],
    visits: visitsOf([['target', 'Liver', 50, 30, 31]]),
    confirmations: [],
  };
  expect(last(tracked(bare, [later, report]))).toEqual(['PR', undefined]);
  const draft = {
    lesions: [{ ...visits[0].lesions[0], removed: true, changedAt: 5 }],
    entries: [],
    others: {},
  };
  expect(tracked(bare.with(0, { ...bare[0], draft }), [report]).course.points).toEqual([]);
});

test('counterparts are proposed through the alignment, nearest first, and not without one', () => {
  const at = (space, x) => ({
    place: {
      space,
      lines: [
        [
          [x - 5, 0, 0],
          [x + 5, 0, 0],
        ],
      ],
    },
    size: { long: 10 },
  });
  const lesions = new Map([
    ['a', [at('then', 0)]],
    ['b', [at('then', 12)]],
    ['c', [at('then', 80)]],
  ]);
  const measurements = new Map([
    ['m', at('now', 110)],
    ['n', at('now', 97)],
    ['o', at('now', 0)],
  ]);
  expect(proposals(lesions, measurements, ([x, y, z]) => [x + 100, y, z])).toEqual([
    { lesion: 'b', measurement: 'm', millimetres: 2 },
    { lesion: 'a', measurement: 'n', millimetres: 3 },
  ]);
  expect(proposals(lesions, measurements, () => undefined)).toEqual([]);
});

test('a part has the volume that its own panel gives, on uneven slices too', async () => {
  const { placements, frames } = scanned(ball([0, 0, 0], 8), {
    size: 8,
    spacing: [0.7, 0.9],
    offsets: [0, 5, 6, 8, 11, 12],
  });
  const layout = layOutVolume('CT', placements, RULES);
  const volume = await loadVolume(layout, { fetch: async (index) => frames[index], budget: 1e9 });
  const mask = placements.map((_, i) => Int32Array.of(0, i + 1));
  expect(millilitresOf(mask, layout)).toBeCloseTo(measurePart(volume, mask).millilitres, 12);
});
