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

test('a new kind of job needs only its runner, whose labels reach clients', async () => {
  const root = scratchFolder();
  const { core, server } = await openEngine(root);
  const labels = { unit: 'page', name: 'Fax to', doing: 'Faxing to', done: 'Faxed to', verb: 'Faxed' };
  const fax = {
    labels,
    terms: () => ({ lane: 'fax', width: 1, attempts: 1, retrySeconds: 0 }),
    run: async (work) => (
      work.items().forEach((item, i) => work.settle(item, i ? 'done' : 'failed', 'Jam.')),
      ''
    ),
  };
  core.add({ runners: { fax } });
  core.start();
  const items = ['1', '2'].map((key) => ({ key, label: key, data: {} }));
  const [{ id }] = core.jobs.add(
    [{ kind: 'fax', title: '', peer: 'Ward', studyUids: [], plan: {}, items }],
    false,
  );
  expect(await core.jobs.wait(id, core.stopping)).toMatchObject({
    done: 1,
    message: '1 of 2 pages failed. Jam.',
  });
  expect(core.features.handlerOf('jobs.kinds')()).toMatchObject({ fax: labels, print: { unit: 'sheet' } });
  await server.close(undefined);

  // The same library, in a program without that feature.
  const without = await openEngine(root);
  const { jobs, stopping } = without.core;
  jobs.retry([id], false);
  expect((await jobs.wait(id, stopping)).message).toBe('This Viewbox cannot run a job of this kind.');
  jobs.remove([id]);
  expect(jobs.list()).toEqual([]);
  await without.server.close(undefined);
});
