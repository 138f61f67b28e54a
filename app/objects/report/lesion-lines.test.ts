import { expect, test } from 'vitest';
import { courseOf } from '../../analysis/track/course';
import { assess } from '../../analysis/track/recist';
import { visitsOf } from '../../analysis/track/testing/cases';
import { outdatedMeasurements, withMeasurements } from './inserted';
import { lesionQuotes } from './lesion-lines';
import { partQuote } from './part-lines';

function quotes(latest, isConfirmed, studyUid = '1.3') {
  const course = courseOf(
    visitsOf([
      ['target', 'Liver', [50, 40], [30, 20], latest],
      ['non-target', 'Bone', 'present', 'present', null],
    ]),
  );
  const confirmations = course.points.map(() => (isConfirmed ? {} : undefined));
  return lesionQuotes(
    { course, assessments: assess(course), confirmations },
    studyUid,
    () => 'series 3, image 7',
  );
}
const inserted = (all) => withMeasurements({ findings: '', impression: '' }, all).draft;

test('a report gives each lesion, the sum and the confirmed category', () => {
  expect(
    inserted(quotes([60, 20], true))
      .findings.trim()
      .split('\n'),
  ).toEqual([
    'L1 (target, liver): 60.0 × 20.0 mm (series 3, image 7), previously 30.0 × 20.0 mm on 2024-03-01; its volume doubles in about 61 days',
    'L2 (non-target, bone): not assessed, previously present on 2024-03-01',
    'Sum of target diameters: 60.0 mm, +20.0% (+10.0 mm) from the baseline of 2024-01-01 and +100.0% (+30.0 mm) from the nadir of 30.0 mm.',
    'RECIST 1.1: progressive disease.',
  ]);
});

test('a category whose confirmation has lapsed is caught at signing, and is withdrawn by inserting again', () => {
  const [draft, now] = [inserted(quotes([60, 20], true)), quotes([61, 20], false)];
  expect(outdatedMeasurements(draft, now)).toContain('RECIST 1.1: progressive disease.');
  expect(withMeasurements(draft, now).draft.findings).toMatch(/61.0 mm.*\nRECIST 1.1: not confirmed.\n$/);
});

test('an earlier study’s report says nothing of later ones', () => {
  expect(inserted(quotes([60, 20], true, '1.1')).findings).not.toMatch(/30\.0|60\.0|RECIST/);
});

test('a part on a PET gives its uptake', () => {
  const axes = { long: { millimetres: 41.26 }, short: { millimetres: 30 } };
  const measures = {
    millilitres: 20.04,
    axes,
    values: { max: 9.96, mean: 5, peak: 8 },
    unit: 'SUVbw',
    notes: ['It borders a gap'],
  };
  expect(partQuote('Mass', measures, 'series 2').line).toBe(
    'Mass: 41.3 × 30.0 mm, 20 mL, SUVmax 10.0, SUVmean 5.0, SUVpeak 8.0, TLG 100 g (segmented, series 2; it borders a gap)',
  );
});
