import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { Database, IN_MEMORY } from '../../library/database';
import { Accounts, TICKET_MS } from './accounts';
import { ATTEMPT_WINDOW_MS, beginAttempt, HERE } from './attempts';

const PASSWORD = 'correct hörse';
const user = (name, role = 'administrator') => ({ name, role, fullName: '' });
let folder, accounts, now;

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'viewbox-users-'));
  now = 1e12;
  accounts = new Accounts(join(folder, 'users.db'), () => now);
});
afterEach(() => {
  accounts.close();
  rmSync(folder, { recursive: true });
});

test('while there are users, one is an administrator', async () => {
  await expect(accounts.add(user('r', 'reader'), PASSWORD)).rejects.toThrow('first user must be');
  expect(accounts.inUse()).toBe(false);
  await accounts.add(user('a'), PASSWORD);
  await accounts.add(user('r', 'reader'), PASSWORD);
  await expect(accounts.add(user('r'), PASSWORD)).rejects.toThrow('already a user');
  await expect(accounts.change(user('a', 'reader'))).rejects.toThrow('must stay an administrator');
  expect(() => accounts.remove('a')).toThrow('only after every other user');
  expect(accounts.list().map(({ role }) => role)).toEqual(['administrator', 'reader']);
  accounts.remove('r');
  accounts.remove('a');
  expect(accounts.inUse()).toBe(false);
});

test('a ticket ends with time, a new password or its user, and no secret reaches the disk', async () => {
  await accounts.add(user('a'), PASSWORD);
  expect(await accounts.verify('a', PASSWORD.normalize('NFD'), HERE)).toBe(true);
  expect(await accounts.verify('nobody', PASSWORD, HERE)).toBe(false);
  const tickets = [HERE, HERE, '127.0.0.1'].map((place) => accounts.issueTicket('a', place));
  const valid = () => tickets.map((ticket) => accounts.holderOf(ticket) !== undefined);
  expect(valid()).toEqual([true, true, true]);
  const bytes = Buffer.concat(readdirSync(folder).map((name) => readFileSync(join(folder, name))));
  for (const secret of [PASSWORD, ...tickets]) expect(bytes.includes(secret)).toBe(false);

  now += TICKET_MS.browser;
  expect(valid()).toEqual([true, true, false]);
  await accounts.change({ name: 'a' }, 'another one', tickets[0]);
  expect(valid()).toEqual([true, false, false]);
  expect(await accounts.verify('a', PASSWORD, HERE)).toBe(false);
  accounts.remove('a');
  await accounts.add(user('a'), PASSWORD);
  expect(valid()).toEqual([false, false, false]);
});

test('attempts made together count, and outlast a restart', async () => {
  await accounts.add(user('a'), PASSWORD);
  const tries = await Promise.allSettled(
    Array.from({ length: 8 }, () => accounts.verify('a', 'guess', HERE)),
  );
  expect(tries.filter(({ status }) => status === 'rejected')).toHaveLength(3);
  accounts.close();
  accounts = new Accounts(join(folder, 'users.db'), () => now);
  await expect(accounts.verify('a', PASSWORD, HERE)).rejects.toThrow('Try again in 15 min.');
  now += ATTEMPT_WINDOW_MS;
  expect(await accounts.verify('a', PASSWORD, HERE)).toBe(true);
});

test('guesses are limited by address and by name, and never shut the station itself', () => {
  const db = new Database(IN_MEMORY, ['CREATE TABLE attempts (name, place, at)']);
  const attempt = (name, place) => () => beginAttempt(db, { name, place, at: 0 });
  for (let i = 0; i < 20; i++) attempt(`user${i}`, 'one')();
  expect(attempt('fresh', 'one')).toThrow('too many');
  for (let i = 0; i < 50; i++) attempt('a', `place${i}`)();
  expect(attempt('a', 'fresh')).toThrow('too many');
  expect(attempt('a', HERE)).not.toThrow();
});

test('a damaged file lets nobody in', () => {
  writeFileSync(join(folder, 'users.db'), 'not a database, though long enough to have a header');
  writeFileSync(join(folder, 'library.json'), '{}');
  const accounts = new Accounts(join(folder, 'users.db'));
  expect([accounts.inUse(), accounts.list()]).toEqual([true, []]);
  accounts.close();
});
