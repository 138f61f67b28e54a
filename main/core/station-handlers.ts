import { ADMINISTRATOR, type Rule } from '#app/contract/access';
import { isPersonal, settingRule } from '#app/contract/setting-access';
import { STATION } from '#app/contract/users';
import { demand } from '../base/guard';
import { userOf } from '../base/session';
import { describeUnknown } from '../library/setting-names';
import type { Core } from './core';
import type { HandlersOf } from './handlers';
import { checkListener } from './port-check';

type Values = Record<string, unknown>;

function split(values: Values, test: (key: string) => boolean): [passed: Values, rest: Values] {
  const those = (passes: boolean): Values =>
    Object.fromEntries(Object.entries(values).filter(([key]) => test(key) === passes));
  return [those(true), those(false)];
}

export function stationHandlers(core: Core): HandlersOf<'station' | 'notices' | 'settings'> {
  const { library, station, people } = core;
  const { personal } = library.state;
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

    'settings.get': ({ station: ofStation }, session) =>
      people.settingsOf(ofStation ? STATION : userOf(session)),
    'settings.own': (_, session) => Object.keys(personal.of(userOf(session))),
    'settings.set': async ({ values, was = {}, station: ofStation }, session) => {
      const user = ofStation ? STATION : userOf(session);
      const ruleOf = (key: string): Rule => (ofStation && isPersonal(key) ? ADMINISTRATOR : settingRule(key));
      for (const key of Object.keys(values)) demand(session, ruleOf(key));
      const isOwn = (key: string): boolean => user !== STATION && isPersonal(key);
      const [[own, common], [ownWas, commonWas]] = [split(values, isOwn), split(was, isOwn)];
      const [keys, hasOwn] = [Object.keys(common), Object.keys(own).length > 0];
      if (keys.length > 0 || !hasOwn) {
        if (hasOwn) personal.check(library.settings(), user, own, ownWas);
        await library.settingsStore.set(common, {
          was: commonWas,
          check: (next) => checkListener(core, next),
        });
        const isGuarded = (key: string): boolean =>
          (session.standing.accounts ? ruleOf(key) : settingRule(key))[0] !== 'reader';
        const guarded = keys.filter(isGuarded);
        if (keys.includes('rules.lock')) core.studyChanged();
        if (guarded.length > 0)
          core.audit.record(session.caller, 'settings', `Changed ${guarded.join(', ')}`);
        await core.settingsChanged();
      }
      if (hasOwn) {
        personal.set(library.settings(), user, own, ownWas);
        people.settingsChanged(user);
      }
      return people.settingsOf(user);
    },
  };
}
