import { expect, test } from 'vitest';
import { faultOf, graphOf } from '../.ci/lint/layers.js';

const graph = graphOf([['main/library/inputs/walk.ts', 'main/library/state.ts']]);

test.each([
  ['main/library/a.ts', 'main/features/rules/index.ts', /may not import/],
  ['main/jobs/a.ts', 'main/network/b.ts', /may not import/],
  ['main/misc/a.ts', 'main/base/b.ts', /in no tier/],
  ['main/engine/a.ts', 'main/features/print/job.ts', /through its index/],
  ['main/features/media/a.ts', 'main/features/print/service/index.ts', /through its index/],
  ['main/library/a.ts', 'app/features/print/films.ts', /Only the feature print/],
  ['main/library/state.ts', 'main/library/inputs/other.ts', /cycle/],
])('%s may not import %s', (from, to, fault) => {
  expect(faultOf(from, to, graph)).toMatch(fault);
});

test.each([
  ['main/features/rules/a.ts', 'main/features/media/index.ts'],
  ['main/features/print/a.ts', 'main/features/print/service/link.ts'],
  ['main/cli/print/a.ts', 'app/features/print/films.ts'],
  ['main/library/inputs/other.ts', 'main/library/state.ts'],
])('%s may import %s', (from, to) => {
  expect(faultOf(from, to, graph)).toBeUndefined();
});
