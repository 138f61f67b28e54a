import type { JobProfile, RuleSettings, Terms } from '#app/contract/rules/rules';

/** The profile of a called title, or else the default one. */
export function profileFor(rules: RuleSettings, calledTitle: string): JobProfile | undefined {
  const named = (title: string): JobProfile | undefined => rules.profiles.find(({ name }) => name === title);
  return named(calledTitle) ?? named(rules.defaultProfile);
}

/** What one association may send. A caller's own terms stand in place of the profile's. */
export function termsFor(rules: RuleSettings, callingTitle: string, calledTitle: string): Terms | undefined {
  return rules.callerTerms.find(({ name }) => name === callingTitle) ?? profileFor(rules, calledTitle);
}
