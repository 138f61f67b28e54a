import { create } from 'zustand';
import { inBrowser } from '../../platform/in-browser';
import { transport } from '../../platform/transport';

/** Whether this browser's user has signed out. The page is cleared at once, whether or not the station answers. */
export const useSignedOut = create<boolean>(() => false);

export async function signOut(): Promise<void> {
  const asked = transport.request('users.signOut', {});
  if (!inBrowser) return asked;
  useSignedOut.setState(true, true);
  // The link tells the station when it is back, and has all work.
  await asked.catch(() => undefined);
}
