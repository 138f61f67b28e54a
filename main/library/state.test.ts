import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Database } from './database';
import { stateMigrations } from './migrations';
import { State } from './state';
import { scratchFolder } from './testing/harness';

test('rows of format 1 keep their meaning under new tables and columns', () => {
  const path = join(scratchFolder(), 'state.db');
  const old = new Database(path, stateMigrations.slice(0, 1));
  const outdated = 'It was corrected here afterwards, so the archive has its earlier version. Send it again.';
  const commitment = "INSERT INTO commitments VALUES (?, 'PACS', '1', '', 'PACS', '9', 'failed', ?)";
  old.run(commitment, '1.1', outdated);
  old.run(commitment, '1.2', 'Its report does not mention this object.');
  const shortfall = "INSERT INTO shortfalls VALUES ('1', ?, ?)";
  old.run(shortfall, '1.3', 'Its file was found lost or damaged; send or import it again.');
  old.run(shortfall, '1.4', 'It was refused.');
  old.run(`INSERT INTO chores VALUES ('archive', '1', '1', '{"job":7}', 0, 0)`);
  old.run("INSERT INTO doings VALUES ('routing', 1, 0, 'All', '1', '', 'Sent.', 0)");
  old.close();

  const state = new State(path);
  onTestFinished(() => state.close());
  state.commitments.outdate(['1.2']);
  state.commitments.ask('9', { id: 'PACS', alias: 'PACS' }, [
    { sopInstanceUid: '1.5', studyUid: '1', label: '' },
  ]);
  state.commitments.record({ transactionUid: '9', committed: ['1.1', '1.2', '1.5'], failed: new Map() });
  const states = Object.fromEntries(state.commitments.ofTransaction('9').map((one) => [one.uid, one.state]));
  expect(states).toEqual({ '1.1': 'failed', '1.2': 'failed', '1.5': 'committed' });
  expect(state.lossCount('1')).toBe(1);
  expect(state.rules.action('archive', '1').detail).toEqual({ job: 7 });
  expect(state.db.all('SELECT message FROM rule_log')).toEqual([{ message: 'Sent.' }]);
});
