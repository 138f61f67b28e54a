import { describe, expect, test } from 'vitest';
import { courseOf } from './course';
import { doublingOf } from './growth';
import { assess, overallResponse } from './recist';
import { visitsOf } from './testing/cases';
import { findingText } from './words';

const assessed = (...rows) => assess(courseOf(visitsOf(rows)));
const liver = (...cells) => ['target', 'Liver', ...cells];
const lung = (...cells) => ['target', 'Lung', ...cells];
const node = (...cells) => ['target', 'Lymph node', ...cells];
const other = (...cells) => ['non-target', 'Bone', ...cells];
const otherNode = (...cells) => ['non-target', 'Lymph node', ...cells];
const fresh = (...cells) => ['new', 'Brain', null, ...cells];
const size = (long) => ({ size: { long } });

// prettier-ignore
test.each([
  ['exactly 30% less is a partial response', 'PR', liver(40, 28), lung(10, 7)],
  ['just short of 30% less is stable', 'SD', liver(40, 28.1), lung(10, 7)],
  ['30% is not lost to binary fractions', 'PR', liver(23, 16.1)],
  ['exactly 20% and 5 mm more is progression', 'PD', liver(25, 30)],
  ['5 mm that is under 20% is stable', 'SD', liver(50, 59.9)],
  ['20% that is under 5 mm is stable', 'SD', liver(12, 16.9)],
  ['progression counts from the nadir, though the sum is far below baseline', 'PR PD', liver(100, 40, 48)],
  ['the nadir is the least sum, and not the last', 'SD SD PD', liver(50, 40, 45, 48)],
  ['a response counts from baseline, and not from the last sum', 'SD PR', liver(100, 80, 70)],
  ['one target that grows is offset by another', 'SD', liver(20, 35), lung(40, 25)],
  ['a node adds its short axis, and another lesion its long one', 'SD', node([40, 20], [20, 19]), liver([30, 25], [30, 10])],
  ['all targets gone is complete', 'CR', liver(20, 'absent'), lung(15, 'absent')],
  ['a node under 10 mm allows a complete response', 'CR', liver(20, 'absent'), node([25, 18], [14, 9.9])],
  ['a node of 10 mm does not', 'PR', liver(20, 'absent'), node([25, 18], [14, 10])],
  ['nodes that stay normal are complete, though their sum grows', 'CR CR', node(16, 4, 9), node(16, 4, 9)],
  ['too small to measure is not gone', 'PR', liver(20, 'too small')],
  ['a node that is too small to measure is normal', 'CR', node(20, 'too small')],
  ['a target that is not evaluable leaves no category', 'NE', liver(50, 10), lung(20, 'not evaluable')],
  ['nor does one that was not measured', 'NE', liver(50, 'absent'), lung(20, null)],
  ['unless the rest have already progressed', 'PD', liver(30, 60), lung(20, null)],
  ['a sum that lacks a target is no nadir', 'NE SD', liver(50, 50, 50), lung(20, null, 20)],
  ['a lesion that comes back after a complete response is progression', 'CR PD', liver(20, 'absent', 3)],
  ['also across a time point that was not evaluable', 'CR NE PD', liver(20, 'absent', 'not evaluable', 'too small')],
  ['a node comes back only from 10 mm', 'CR CR PD', node(20, 8, 9.9, 10)],
  ['one that comes back in a partial response only joins the sum', 'PR PR', liver(60, 30, 30), lung(15, 'absent', 4)],
  ['from a sum of zero, 5 mm is progression and less is not', 'PR PR PD', liver(20, 'absent', 4, 5), other('present', 'present', 'present', 'present')],
  ['a non-target that persists keeps a response partial', 'PR', liver(20, 'absent'), other('present', 'present')],
  ['so does one that was not evaluated', 'PR', liver(20, 'absent'), other('present', null)],
  ['a non-target node under 10 mm is normal', 'CR', liver(20, 'absent'), otherNode(12, 9)],
  ['unequivocal progression of a non-target overrides a response', 'PD', liver(40, 10), other('present', 'progressed')],
  ['a non-target that only measures more does not', 'SD', liver(40, 40), other(8, 20)],
  ['a non-target that comes back after a complete response is progression', 'CR PD', other('present', 'absent', 'present')],
  ['without targets there is no stable disease', 'Non-CR/non-PD NE CR', other('present', 'present', 'not evaluable', 'absent')],
  ['a new lesion is progression, whatever the sum', 'PD', liver(40, 10), fresh(4)],
  ['and still is where it was not looked at again', 'PD PD', liver(40, 40, 40), fresh('present', null)],
  ['an equivocal one counts once it is confirmed', 'SD PD', liver(40, 40, 40), fresh('equivocal', 'present')],
  ['and never if it goes', 'SD SD', liver(40, 40, 40), fresh('equivocal', 'absent')],
  ['a new node counts from 10 mm', 'SD PD', liver(40, 40, 40), ['new', 'Lymph node', null, [15, 9], [15, 10]]],
  ['a measurement in another plane is not set against the baseline', 'NE', liver(40, { ...size(20), plane: 'Coronal' })],
  ['nor is one on ultrasound', 'NE', liver(40, { ...size(20), modality: 'US' })],
  ['nor one that was deleted', 'NE', liver(40, { unusable: 'Deleted.' })],
])('%s', (_, expected, ...rows) => {
  const [baseline, ...later] = assessed(...rows);
  expect([baseline.overall, baseline.refusals]).toEqual([undefined, []]);
  expect(later.map(({ overall }) => overall).join(' ')).toBe(expected);
});

test('the figures of a worked case', () => {
  const all = assessed(
    liver([42, 30], [28, 20], [35.5, 22]),
    node([30, 18], [20, 11], [21, 12]),
    lung(12, 'too small', 7),
  );
  expect(all.map(({ sum }) => sum)).toEqual([72, 44, 54.5]);
  expect(all[2]).toMatchObject({
    nadir: 44,
    fromBaseline: { millimetres: -17.5, percent: -24.3 },
    fromNadir: { millimetres: 10.5, percent: 23.8 },
    overall: 'PD',
  });
});

test('a percentage never shows a threshold that was not reached', () => {
  expect(assessed(liver(300, 210.1))[1]).toMatchObject({ overall: 'SD', fromBaseline: { percent: -29.9 } });
});

test('progression dates from when an equivocal lesion was first seen', () => {
  expect(assessed(liver(40, 40, 40), fresh('equivocal', 9))[2].notes).toEqual([
    'L2 is new, first seen on 2024-03-01.',
  ]);
});

// prettier-ignore
test.each([
  ['CR', 'CR', 'CR'], ['CR', undefined, 'CR'], ['CR', 'Non-CR/non-PD', 'PR'], ['CR', 'NE', 'PR'], ['PR', 'CR', 'PR'],
  ['PR', 'NE', 'PR'], ['SD', 'Non-CR/non-PD', 'SD'], ['SD', 'NE', 'SD'], ['NE', 'CR', 'NE'], ['NE', 'PD', 'PD'],
  ['PD', 'CR', 'PD'], ['CR', 'PD', 'PD'], [undefined, 'CR', 'CR'], [undefined, 'Non-CR/non-PD', 'Non-CR/non-PD'],
  [undefined, 'NE', 'NE'], [undefined, 'PD', 'PD'],
])('targets %s with non-targets %s are %s, and PD with a new lesion', (target, nonTarget, overall) => {
  expect([false, true].map((hasNew) => overallResponse(target, nonTarget, hasNew))).toEqual([overall, 'PD']);
});

describe('a baseline', () => {
  // prettier-ignore
  test.each([
    [/long axis is 9.9 mm, and a target needs 10 mm\./, liver(9.9, 5)],
    [/short axis is 14.9 mm, and a target needs 15 mm/, node([40, 14.9], 5)],
    [/needs 14 mm on slices of 7 mm/, liver({ ...size(13), thickness: 7 }, 5)],
    [/on PT, and RECIST is applied here only to CT and MR/, liver({ ...size(30), modality: 'PT' }, 5)],
    [/two targets in an organ, not 3 \(liver\)/, liver(20, 5), liver(20, 5), liver(20, 5)],
    [/two targets in an organ, not 3 \(lymph node\)/, node(20, 5), node(20, 5), node(20, 5)],
    [/five targets, not 6/, ...[liver, lung, node].flatMap((at) => [at(20, 5), at(20, 5)])],
    [/L2, at the baseline of 2024-01-01: It has not been measured/, liver(20, 5), lung(null, 20)],
    [/If it came later, it is a new lesion/, liver(20, 5), other(null, 'present')],
    [/cannot be new/, liver(20, 5), ['new', 'Lung', 8, 8]],
    [/node under 10 mm is normal/, liver(20, 5), otherNode(9, 9)],
  ])('is refused: %s', (reason, ...rows) => {
    const [, later] = assessed(...rows);
    expect([later.overall, later.fromBaseline, later.refusals]).toEqual([undefined, undefined, [expect.stringMatching(reason)]]);
  });

  test('may have five targets of the least sizes', () => {
    const rows = [
      liver(10, 10),
      liver(10, 10),
      node(15, 15),
      node([15, 15], 15),
      lung({ ...size(10), thickness: 5 }, 10),
    ];
    expect(assessed(...rows)[1]).toMatchObject({ sum: 60, overall: 'SD' });
  });
});

describe('time points', () => {
  const dated = (dates, ...rows) => visitsOf(rows).map((visit, i) => ({ ...visit, date: dates[i] }));

  test('studies of different lesions within four weeks are one', () => {
    const dates = ['20240101', '20240110', '20240301', '20240301'];
    const course = courseOf(dated(dates, lung(20, null, 10, null), liver(null, 30, null, 20)));
    expect(assess(course).map(({ sum, overall }) => [sum, overall])).toEqual([
      [50, undefined],
      [30, 'PR'],
    ]);
  });

  test('a new lesion soon after the baseline is not part of it', () => {
    expect(assess(courseOf(dated(['20240101', '20240110'], liver(20, null), fresh(8))))[1].overall).toBe(
      'PD',
    );
  });

  test('a new baseline starts the nadir afresh, and leaves the earlier course as it was', () => {
    const visits = visitsOf([liver(50, 20, 40, 42)]).map((visit, i) => ({ ...visit, isBaseline: i === 2 }));
    const overall = (at) => assess(courseOf(visits, at)).map((one) => one.overall);
    expect([overall(visits[3]), overall(visits[1])]).toEqual([
      [undefined, 'SD'],
      [undefined, 'PR'],
    ]);
  });

  test('a study without a date stops the category', () => {
    expect(assess(courseOf(dated(['20240101', '', '20240601'], liver(50, 20, 45))))[1].refusals).toEqual([
      expect.stringMatching(/no date/),
    ]);
  });
});

test('a size on PET says that it is one of uptake', () => {
  expect(['PT', 'MR'].map((modality) => findingText({ ...size(20), modality }))).toEqual([
    '20.0 mm of uptake',
    '20.0 mm',
  ]);
});

// The two studies are 60 days apart.
test.each([
  [[20, 10, 2], [20, 10, 8], { days: 30, estimated: false }],
  [[20, 10, 8], [20, 10, 4], { days: -60, estimated: false }],
  [10, 20, { days: 20, estimated: true }],
  [[20, 10], [20, 20, 9], { days: 30, estimated: true }],
  [10, 10, undefined],
  [10, 'too small', undefined],
  [10, { ...size(20), plane: 'Coronal' }, undefined],
  [10, { ...size(20), modality: 'PT' }, undefined],
  [
    { ...size(10), modality: 'PT' },
    { ...size(20), modality: 'PT' },
    { days: 20, estimated: true },
  ],
])('from %j to %j the volume doubles as %j', (then, now, expected) => {
  expect(doublingOf(courseOf(visitsOf([lung(then, now)])), '2.1', 1)).toEqual(
    expected && { ...expected, since: '20240101' },
  );
});
