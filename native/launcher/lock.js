import { mkdir, rm, stat, utimes } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { say } from './messages.js';

const HEARTBEAT_MS = 1000;
/** A lock left untouched for this long belongs to a process that was killed. */
const ABANDONED_MS = 20_000;

/**
 * @param {string} folder
 * @returns {Promise<boolean>}
 */
async function claim(folder) {
  try {
    await mkdir(folder);
    return true;
  } catch (error) {
    if (/** @type {NodeJS.ErrnoException} */ (error).code === 'EEXIST') return false;
    throw error;
  }
}

/** @param {string} lock */
async function breakIfAbandoned(lock) {
  const touched = async () => (await stat(lock).catch(() => undefined))?.mtimeMs;
  const seen = await touched();
  if (seen === undefined || Math.abs(Date.now() - seen) < ABANDONED_MS) return;
  // Only one waiter may break it, or the second would remove the lock that the first has just taken.
  const guard = `${lock}-${seen}`;
  if (!(await claim(guard))) return;
  if ((await touched()) === seen) await rm(lock, { recursive: true, force: true });
  await rm(guard, { recursive: true });
}

/**
 * Runs `work` while no other process runs work under the same lock.
 * @param {string} lock
 * @param {() => Promise<void>} work
 */
export async function withLock(lock, work) {
  for (let tries = 0; !(await claim(lock)); tries++) {
    if (tries === 0) say('Waiting for another set-up to finish.');
    await breakIfAbandoned(lock);
    await sleep(100);
  }
  const heartbeat = setInterval(
    () => void utimes(lock, new Date(), new Date()).catch(() => {}),
    HEARTBEAT_MS,
  );
  try {
    await work();
  } finally {
    clearInterval(heartbeat);
    await rm(lock, { recursive: true, force: true });
  }
}
