import { settingRule } from '#app/contract/setting-access';
import { describeUnknown } from '../../library/setting-names';
import type { Engine } from '../engine';
import { demand } from '../guard';
import { checkPorts } from '../port-check';
import type { HandlersOf } from './all';

export function stationHandlers(engine: Engine): HandlersOf<'station' | 'notices' | 'settings'> {
  const { library, station } = engine;
  const told = new Set<string>();
  /** Such as a node that was removed while a route named it. */
  const tellOfUnknownNames = (): void => {
    for (const message of library.settingsStore.unknownNames.map(describeUnknown))
      if (!told.has(message) && told.add(message)) engine.notify('Settings', message);
  };
  return {
    'station.ready': async () => {
      await library.ready;
      await engine.administration.reconcile();
      return engine.status();
    },
    'station.status': () => engine.status(),
    'station.listen': async (wish, session) => {
      const status = await station.listen(session, wish);
      engine.pacs.jobs.keepRunning(session.signal);
      await engine.orders.reconcile();
      session.signal.addEventListener('abort', () => void engine.orders.reconcile());
      engine.rules.keepRunning(session.signal);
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
        check: (next) => checkPorts(engine, library.settings(), next),
      });
      const guarded = keys.filter((key) => settingRule(key)[0] !== 'reader');
      if (keys.includes('rules.lock')) engine.studyChanged();
      if (guarded.length > 0)
        engine.audit.record(session.caller, 'settings', `Changed ${guarded.join(', ')}`);
      await engine.settingsChanged();
      return settings;
    },
  };
}
