import { create } from 'zustand';
import { access, refusalOf, type Rule } from '#app/contract/access';
import type { RequestName } from '#app/contract/requests';
import type { Standing } from '#app/contract/users';
import { inBrowser } from '../browser/in-browser';
import { transport } from '../transport';

export const useStanding = create<Standing>(() => ({ accounts: inBrowser, account: null }));

/** Why this user may not, or empty. The engine decides; this only spares them a refusal. */
export const refusal = (rule: Rule): string =>
  refusalOf(rule, useStanding.getState(), inBrowser ? 'browser' : 'window');

export const may = (name: RequestName): boolean => refusal(access[name]) === '';

/** The actions that this user may take here. */
export const permitted = <Action extends { needs?: RequestName }>(actions: Action[]): Action[] =>
  actions.filter(({ needs }) => !needs || may(needs));

const identityOf = ({ accounts, account }: Standing): string =>
  JSON.stringify([accounts, account?.name, account?.role]);

/** Any change of user starts the page afresh, so that nothing stays on it from the last one. */
export async function watchStanding(): Promise<Standing> {
  const check = async (): Promise<void> => {
    const standing = await transport.request('users.standing', {}).catch(() => useStanding.getState());
    if (identityOf(standing) === identityOf(await first)) useStanding.setState(standing);
    else location.reload();
  };
  const first = transport.request('users.standing', {}).catch(() => useStanding.getState());
  transport.on('users.changed', () => void check());
  transport.on('reconnected', () => void check());
  useStanding.setState(await first);
  // A sign-in also ends by itself.
  if (useStanding.getState().account) setInterval(() => void check(), 60_000);
  return first;
}
