import { expect, test } from 'vitest';
import { requests } from '#app/contract/requests';
import { scratchFolder } from '../library/testing/harness';
import { openEngine } from './engine';

test('every request has exactly one handler, and an engine that was started closes', async () => {
  const { core, server } = await openEngine(scratchFolder());
  const handled = core.features.all.flatMap(({ handlers = {} }) => Object.keys(handlers));
  expect(handled.sort()).toEqual(Object.keys(requests).sort());
  core.start();
  await core.library.ready;
  expect(core.status()).toMatchObject({ empty: true, listeners: [], hl7: {}, browser: {} });
  await server.close(undefined);
  expect(core.stopping.aborted).toBe(true);
});
