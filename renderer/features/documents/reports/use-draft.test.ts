import { createElement } from 'react';
import { renderToString } from 'react-dom/server';
import { expect, test, vi } from 'vitest';
import { useDraft } from './use-draft';

const kept = vi.hoisted(() => ({ draft: null }));
vi.mock('../../../platform/draft-key', () => ({ draftKeyOf: () => 'study' }));
vi.mock('./editor-state', async () => ({
  useEditor: (await import('zustand')).create(() => ({ saving: [] })),
}));
vi.mock('./drafts', () => ({
  accountName: () => 'bob',
  carriedOn: () => undefined,
  startingDraft: () => ({}),
  usePrefill: () => ({ indication: 'Cough', comparison: '' }),
  preliminaryQuotes: { use: () => null },
  reportDrafts: { use: () => kept.draft, change: (_, next) => (kept.draft = next(kept.draft)) },
}));

function editing() {
  const seen = vi.fn(() => null);
  renderToString(createElement(() => seen(useDraft('tab', { row: { patientId: '1' } }, []))));
  return seen.mock.lastCall[0];
}

test('a draft from before there were users is only read until it is changed, and then has a starting point', () => {
  kept.draft = { findings: 'Clear' };
  expect(editing().draft).toEqual({ findings: 'Clear' });
  editing().change((draft) => ({ ...draft, impression: 'Normal' }));
  expect(editing().draft).toMatchObject({ author: 'bob', basis: [], indication: 'Cough' });

  kept.draft = { ...kept.draft, basis: ['2.25.7'] };
  editing().change((draft) => draft);
  expect(kept.draft.basis).toEqual(['2.25.7']);
});
