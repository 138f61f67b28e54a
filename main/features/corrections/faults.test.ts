import { cpSync, rmSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { Database } from '../../library/database';
import { faults } from '../../library/testing/faults';
import { ctSlice, openLibrary, scratchFolder, task } from '../../library/testing/harness';
import { correct } from './testing/harness';

vi.mock('node:fs', async (original) =>
  (await import('../../library/testing/faults')).withFaults(await original()),
);

for (const method of ['run', 'insert']) {
  const real = Database.prototype[method];
  Database.prototype[method] = function (sql, ...values) {
    faults.write('sqlite', sql);
    return real.call(this, sql, ...values);
  };
}

const node = { id: 'p', alias: 'p', aeTitle: 'P', host: '127.0.0.1', attributeChanges: true };
const scenarios = {
  'editing two studies': { kind: 'study', studyUid: '2.25.1', values: { PatientName: 'New^Name' } },
  'moving a series': {
    kind: 'move',
    seriesUid: '2.25.1.1',
    studyUid: '2.25.2',
    rejection: { code: '113038', nodes: ['p'] },
  },
};

/** Files, index and state together. */
const snapshot = ({ library: { state }, dataSets, instances }) =>
  JSON.stringify([
    dataSets()
      .map((one) => ['SOPInstanceUID', 'StudyInstanceUID', 'PatientName'].map((key) => one.string(key)))
      .sort(),
    instances()
      .map((row) => [row.SOPInstanceUID, row.StudyInstanceUID, row.PatientName])
      .sort(),
    state.corrections.outbox().length,
    state.corrections.nextPrecedent('2.25.1', 0)?.after,
    state.commitments.counts('2.25.1'),
  ]);

test.each([
  ['editing two studies', true],
  ['moving a series', false],
])(
  '%s is all or nothing when each write fails in turn (for good: %s)',
  { timeout: 180_000 },
  async (name, forGood) => {
    const template = await openLibrary({ settings: { 'nodes.known': [node] } });
    for (const study of [1, 2]) await template.receive(ctSlice(1, { study }));
    template.library.state.commitments.ask('9', node, [
      { sopInstanceUid: '2.25.1.1.1', studyUid: '2.25.1', label: '' },
    ]);
    const before = snapshot(template);
    await template.library.close();

    const attempt = async (step) => {
      const root = scratchFolder();
      cpSync(template.root, root, { recursive: true });
      const first = await openLibrary({ root });
      faults.arm(step, forGood);
      const said = await correct(first, scenarios[name]).then(
        () => '',
        ({ message }) => message,
      );
      const [where, writes] = [`write ${step}: ${faults.trace[step - 1]}`, faults.count];
      faults.armed = false;
      await first.library.close();
      const again = await openLibrary({ root });
      expect((await again.library.check(false, task)).problems, where).toEqual([]);
      expect(again.filesIn('incoming'), where).toEqual([]);
      const found = snapshot(again);
      await again.library.close();
      rmSync(root, { recursive: true });
      return { said, found, where, writes };
    };
    const { found: after, writes } = await attempt(Infinity);
    expect(after).not.toBe(before);
    const seen = new Set();
    for (let step = 1; step <= writes; step++) {
      const { said, found, where } = await attempt(step);
      expect(found, `${where}: ${said}`).toBe(said.endsWith('Nothing was changed.') ? before : after);
      seen.add(found);
    }
    expect(seen.size).toBe(2);
  },
);
