import { expect, test } from 'vitest';
import { evenly, placeScan } from '#app/volume/testing/phantom';
import { putStudy, tabState, updateTab } from './store';
import { openingView } from './view';

const detail = (uid, ...series) => ({
  study: { uid },
  series: series.map((name) => ({
    uid: name,
    modality: 'CT',
    description: '',
    instances: placeScan({ offsets: evenly(2, 2) }).map((frame, n) => ({
      uid: `${name}.${n}`,
      frames: [frame],
    })),
  })),
});

test('a tab whose own images are all gone from its layout is hung afresh', () => {
  putStudy('tab', 'own', 'own', detail('own', 'shown', 'hidden', 'spare'));
  putStudy('tab', 'own', 'prior', detail('prior', 'old'));
  const cells = ['own', 'prior'].map((uid) => ({
    view: openingView(uid, tabState('tab').studies[uid].stacks[0]),
  }));
  updateTab('tab', { grid: { rows: 1, columns: 2 }, cells, automatic: false });
  putStudy('tab', 'own', 'own', detail('own', 'shown', 'spare'));
  expect(tabState('tab').automatic).toBe(false);
  putStudy('tab', 'own', 'own', detail('own', 'spare'));
  expect(tabState('tab').automatic).toBe(true);
});

test('a study that goes takes its series off the views that it was laid over', () => {
  putStudy('other', 'own', 'own', detail('own', 'shown'));
  const view = openingView('own', tabState('other').studies.own.stacks[0]);
  updateTab('other', { cells: [{ view: { ...view, fusion: { aligned: { studyUid: 'prior' } } } }] });
  putStudy('other', 'own', 'prior', detail('prior', 'old'));
  expect(tabState('other').cells[0].view.fusion).toBeDefined();
  putStudy('other', 'own', 'prior', null);
  expect(tabState('other').cells).toEqual([{ view }]);
});
