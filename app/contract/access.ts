import type { Caller, Role, Standing } from './users';

/** The least role that may ask once there are accounts, and whether a browser may. */
export type Rule = readonly [least: Role | 'anyone', where: 'anywhere' | 'here'];

export const ANYONE: Rule = ['anyone', 'anywhere'];
export const ANYONE_HERE: Rule = ['anyone', 'here'];
/** For what only shows a study. */
export const REFERRER: Rule = ['referrer', 'anywhere'];
export const REFERRER_HERE: Rule = ['referrer', 'here'];
export const READER: Rule = ['reader', 'anywhere'];
/** For what takes or gives the station's paths. */
export const READER_HERE: Rule = ['reader', 'here'];
export const TECHNOLOGIST: Rule = ['technologist', 'anywhere'];
export const TECHNOLOGIST_HERE: Rule = ['technologist', 'here'];
export const ADMINISTRATOR: Rule = ['administrator', 'anywhere'];
export const ADMINISTRATOR_HERE: Rule = ['administrator', 'here'];

/** For cancelling or removing a job that is owed. */
export const WAIVE = TECHNOLOGIST;

const ranks: Record<Role, number> = { referrer: 0, reader: 1, technologist: 2, administrator: 3 };
const titles: Record<Role, string> = {
  referrer: 'a user',
  reader: 'a reader',
  technologist: 'a technologist or an administrator',
  administrator: 'an administrator',
};

/** Why the caller may not, or empty. A browser must always sign in. */
export function refusalOf([least, where]: Rule, { accounts, account }: Standing, via: Caller['via']): string {
  const remote = via === 'browser';
  if (remote && where === 'here') return 'This can be done only at the station itself.';
  if (least === 'anyone' || !(accounts || remote)) return '';
  if (!account) return 'Sign in first.';
  return ranks[account.role] >= ranks[least] ? '' : `Only ${titles[least]} may do this.`;
}
