import type { Feature } from '../../core/feature';
import { recall } from './archive';
import { checkRuleSettings } from './check-routes';
import type { OtherFeatures, RuleContext, RulesCore } from './context';
import { ruleHandlers } from './handlers';
import { lockRead } from './lock';
import { Rules } from './rules';
import { recordsOf } from './store';

/** What the station does by itself: routing, archiving, prefetching, purging, locking and verifying. */
export function rulesFeature(core: RulesCore, others: OtherFeatures): Feature {
  const stopping = new AbortController();
  const context: RuleContext = { ...core, ...others, task: { signal: stopping.signal, progress() {} } };
  const rules = new Rules(context, stopping);
  return {
    handlers: ruleHandlers(context, rules),
    start: () => rules.reconcile(),
    settingsChanged: () => rules.reconcile(),
    listening: (until) => rules.keepRunning(until),
    checkSettings: checkRuleSettings,
    associationOpened: (call) => rules.scripts.run(call),
    associationClosed: (call, summary) => rules.scripts.run(call, summary),
    arrivalUnnoted: () => rules.recordLost(),
    markingRead: (studyUids) => lockRead(context, studyUids),
    jobRemoved: (name) => recordsOf(core.library).dropOwedSend(name),
    orderAdded: (order) => rules.ordered(order),
    recall: (uids, signal) => recall(context, uids, signal),
    stop: () => rules.stop(),
    close: () => rules.scripts.close(),
  };
}
