import { rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Mutex } from 'async-mutex';
import { counted } from '#app/base/counted';
import { RequestError } from '#app/base/errors';
import type { BackupReport } from '#app/contract/backup/requests';
import type { Caller } from '#app/contract/users';
import { explain } from '../../base/files/system-errors';
import { absolute, withProgress, type Session } from '../../base/session';
import type { Core } from '../../core/core';
import type { Feature } from '../../core/feature';
import { BACKUP_FILE } from '../../library/backup-update';
import type { Wish } from './back-up';
import { History } from './history';
import { isDue } from './schedule';

/** What this feature may use of the core. */
export type BackupCore = Pick<
  Core,
  'root' | 'library' | 'station' | 'audit' | 'broadcast' | 'notify' | 'statusChanged'
>;

const [LOOK_MS, RETRY_MS] = [60_000, 3_600_000];
const SCHEDULE: Caller = { via: 'rule', user: 'Backup' };

/** Copies of the library, made while it runs. */
export function backupFeature(core: BackupCore): Feature {
  const [history, turns, stopping] = [new History(core.root), new Mutex(), new AbortController()];
  const settings = (): ReturnType<BackupCore['library']['settings']>['backup'] =>
    core.library.settings().backup;
  let [error, running, failedAt] = ['', false, -Infinity];

  const make = (
    wish: Wish,
    { caller, signal, send }: Pick<Session, 'caller' | 'signal' | 'send'>,
  ): Promise<BackupReport> =>
    turns.runExclusive(async () => {
      running = true;
      core.statusChanged();
      try {
        const { backUp } = await import('./back-up');
        const audience = { signal: AbortSignal.any([signal, stopping.signal]), send };
        const report = await withProgress(audience, 'Backing up', (task) =>
          backUp(core.library, history, wish, task),
        );
        await history.end(wish.folder, report.at);
        core.audit.record(caller, 'exported', `Backed up the library to ${wish.folder}`);
        const { length } = report.problems;
        error =
          length > 0
            ? `The backup lacks ${counted(length, 'file')} that the library has lost or cannot read. Check the library.`
            : '';
        return report;
      } catch (cause) {
        error = `No backup was made in ${wish.folder}. ${explain(cause)}`;
        throw new Error(error, { cause });
      } finally {
        running = false;
        core.statusChanged();
      }
    });

  async function keepSchedule(): Promise<void> {
    await core.library.ready;
    const { daily, at, folder: named } = settings();
    const folder = resolve(named);
    const last = history.madeIn(folder);
    const mayRun = core.station.statuses().length > 0 && !turns.isLocked() && !stopping.signal.aborted;
    if (
      !daily ||
      !named ||
      !mayRun ||
      performance.now() - failedAt < RETRY_MS ||
      !isDue(at, last, new Date())
    )
      return;
    const session = { caller: SCHEDULE, signal: stopping.signal, send: core.broadcast };
    await make({ folder, mustExist: last !== undefined }, session).catch(
      () => (failedAt = performance.now()),
    );
    if (error && !stopping.signal.aborted) core.notify('Backup', error);
  }
  const timer = setInterval(() => void keepSchedule(), LOOK_MS).unref();

  return {
    handlers: {
      'backup.make': ({ folder, verify }, session) =>
        make({ folder: resolve(absolute([folder])[0]!), verify }, session),
      'backup.now': (_, { caller, send }) => {
        if (!settings().folder) throw new RequestError('usage', 'Name a backup folder first.');
        return make({ folder: resolve(settings().folder) }, { caller, send, signal: stopping.signal });
      },
    },
    status: () => ({ backup: { running, last: history.last, error } }),
    listening() {
      // A copy that is put to work is a library from now on, and no backup may write over it.
      rmSync(join(core.root, BACKUP_FILE), { force: true });
      void keepSchedule();
    },
    checkSettings({ backup }, given) {
      if (backup.daily && !backup.folder && Object.keys(given).some((key) => key.startsWith('backup.')))
        throw new RequestError('usage', 'A daily backup needs a folder.');
    },
    settingsChanged: () => void keepSchedule(),
    async stop() {
      clearInterval(timer);
      stopping.abort(new Error('Viewbox was closed.'));
      await turns.waitForUnlock();
    },
  };
}
