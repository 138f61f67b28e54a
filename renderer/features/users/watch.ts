import type { Standing } from '#app/contract/users';
import { useStanding } from '../../platform/access';
import { transport } from '../../platform/transport';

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
