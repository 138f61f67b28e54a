import { create } from 'zustand';
import type { Standing } from '#app/contract/users';
import { useStanding } from '../../platform/access';
import { inBrowser } from '../../platform/in-browser';
import { transport } from '../../platform/transport';
import { allKept, hasUnkept } from '../../platform/unkept';

/** The user whose sign-in has ended while this browser still holds work of theirs. Otherwise empty. */
export const useLapsed = create<string>(() => '');

const identityOf = ({ accounts, account }: Standing): string =>
  JSON.stringify([accounts, account?.name, account?.role]);

/** Any change of user starts the page afresh, so that nothing stays on it from the last one. */
export async function watchStanding(): Promise<Standing> {
  const check = async (): Promise<void> => {
    const standing = await transport.request('users.standing', {}).catch(() => useStanding.getState());
    const isSame = identityOf(standing) === identityOf(await first);
    if (isSame && !useLapsed.getState()) return useStanding.setState(standing);
    if (!inBrowser || !hasUnkept()) return location.reload();
    useLapsed.setState((await first).account!.name, true);
    void allKept().then(() => location.reload());
  };
  const first = transport.request('users.standing', {}).catch(() => useStanding.getState());
  transport.on('users.changed', () => void check());
  transport.on('reconnected', () => void check());
  useStanding.setState(await first);
  // A sign-in also ends by itself.
  if (useStanding.getState().account) setInterval(() => void check(), 60_000);
  return first;
}
