import { expect, test } from 'vitest';
import { UNMOVED } from '../imaging/rigid';
import { wordsToBurnIn } from '../volume/additions';
import { evenly, placeScan } from '../volume/testing/phantom';
import { pairsToTry } from './alignable';
import { fusedSource, lesionSource } from './fused';
import { layOutStudy } from './study';

const series = (uid, modality, more = {}) => ({
  uid,
  modality,
  description: '',
  instances: placeScan({ offsets: evenly(9, 2) }).map((frame, n) => ({
    uid: `${uid}.${n}`,
    revision: 'r',
    instanceNumber: n,
    frames: [{ ...frame, ...more }],
  })),
});
const studyOf = (uid, ...all) =>
  layOutStudy({ study: { uid, patientId: '1', patientName: 'Doe', date: '20240301' }, series: all });
const MOVED = { frameOfReference: '7' };
const now = studyOf(
  '1',
  series('less', 'CT', { change: 'studies' }),
  series('ct', 'CT'),
  series('pet', 'PT'),
  series('moved pet', 'PT', MOVED),
  series('moved ct', 'CT', MOVED),
);
const prior = studyOf('2', series('prior pet', 'PT', MOVED), series('prior ct', 'CT', MOVED));
const stackOf = (uid) => [...now.stacks, ...prior.stacks].find((one) => one.series.uid === uid);
const fusion = (uid, studyUid) => ({
  volume: { uid: `${uid}.0`, frame: 1 },
  aligned: studyUid && { studyUid, rigid: UNMOVED, how: 'automatically' },
});

test('a lesion is looked for only in a series that has the coordinates of the click', () => {
  const sourceUnder = (...over) => {
    const found = lesionSource(now, { 1: now, 2: prior }, stackOf('ct'), fusion(...over));
    return found.series?.uid ?? found;
  };
  expect(sourceUnder('pet')).toBe('pet');
  expect([sourceUnder('moved ct', '1'), sourceUnder('prior ct', '2')]).toEqual(['ct', 'ct']);
  expect(sourceUnder('moved pet', '1')).toMatch(/only aligned/);
  expect(sourceUnder('prior pet', '2')).toMatch(/only aligned/);
});

test('a picture with another study’s PET says so in its pixels, without the date', () => {
  const source = fusedSource(now, prior, { stack: stackOf('ct'), index: 4 }, fusion('prior pet', '2'));
  expect(wordsToBurnIn({ edited: 'Edited: bone removed' }, source)).toBe(
    'Edited: bone removed. PET of another study, aligned automatically',
  );
});

test('a study that shows its difference is aligned by the scan itself', () => {
  const [best] = pairsToTry(
    { study: now, stack: stackOf('less') },
    { study: prior, stack: stackOf('prior ct') },
  );
  expect(best.map(({ series }) => series.uid)).toEqual(['ct', 'prior ct']);
});
