import { settingRule } from '#app/contract/setting-access';
import { demand } from '../base/guard';
import { describeUnknown } from '../library/setting-names';
import type { Core } from './core';
import type { HandlersOf } from './handlers';
import { checkListener } from './port-check';

export function stationHandlers(core: Core): HandlersOf<'station' | 'notices' | 'settings'> {
  const { library, station } = core;
  const told = new Set<string>();
  /** Such as a node that was removed while a route named it. */
  const tellOfUnknownNames = (): void => {
    for (const message of library.settingsStore.unknownNames.map(describeUnknown))
      if (!told.has(message) && told.add(message)) core.notify('Settings', message);
  };
  return {
    'station.ready': async () => {
      await library.ready;
      await core.features.inTurn('reconcile');
      return core.status();
    },
    'station.status': () => core.status(),
    'station.listen': async (wish, session) => {
      const status = await station.listen(session, wish);
      core.jobs.keepRunning(session.signal);
      await core.features.inTurn('reconcile');
      session.signal.addEventListener('abort', () => void core.features.call('reconcile'));
      core.features.call('listening', session.signal);
      tellOfUnknownNames();
      return status;
    },
    'notices.list': () => library.state.notices(),
    'notices.clear': () => library.state.clearNotices(),

    'settings.get': () => library.settings(),
    'settings.set': async ({ values, was }, session) => {
      const keys = Object.keys(values);
      for (const key of keys) demand(session, settingRule(key));
      const settings = await library.settingsStore.set(values, {
        was,
        check: (next) => checkListener(core, next),
      });
      const guarded = keys.filter((key) => settingRule(key)[0] !== 'reader');
      if (keys.includes('rules.lock')) core.studyChanged();
      if (guarded.length > 0) core.audit.record(session.caller, 'settings', `Changed ${guarded.join(', ')}`);
      await core.settingsChanged();
      return settings;
    },
  };
}
