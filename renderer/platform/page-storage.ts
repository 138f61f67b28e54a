import { useStanding } from './access';
import { inBrowser } from './in-browser';

const PREFIX = inBrowser ? 'page:' : '';
const storage = (): Storage => (inBrowser ? sessionStorage : localStorage);
let isForgotten = false;

/** For what may name a patient. A browser may be anyone's, so there it is one tab's, and ends with the sign-in. */
export const pageStorage: Pick<Storage, 'getItem' | 'setItem' | 'removeItem'> = {
  getItem: (key) => storage().getItem(PREFIX + key),
  setItem: (key, value) => void (isForgotten || storage().setItem(PREFIX + key, value)),
  removeItem: (key) => storage().removeItem(PREFIX + key),
};

/** Empties a browser's, and keeps it empty until the page is loaded again. */
export function forgetPage(): void {
  if (!inBrowser) return;
  isForgotten = true;
  for (const key of Object.keys(sessionStorage)) if (key.startsWith(PREFIX)) sessionStorage.removeItem(key);
}

/** The key under which the user keeps their own. What was kept before there were accounts goes to the first who asks. */
export function ownKey(key: string): string {
  const { userKey } = useStanding.getState();
  if (!userKey) return key;
  const [own, ownerless] = [`${key} ${userKey}`, pageStorage.getItem(key)];
  if (ownerless !== null && pageStorage.getItem(own) === null) {
    pageStorage.removeItem(key);
    pageStorage.setItem(own, ownerless);
  }
  return own;
}
