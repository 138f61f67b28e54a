import { COMPANION_INPUT } from '../../platform/companion';
import { transport } from '../../platform/transport';
import { signOut } from './sign-out';

/** Shared by all of Viewbox's windows, so that work in one keeps the others signed in. */
const TOUCHED = 'touched';
const CHECK_MS = 2000;

export function signOutWhenIdle(): void {
  let noted = 0;
  let minutes = 0;
  const touch = (): void => {
    if (Date.now() - noted >= CHECK_MS / 2) localStorage.setItem(TOUCHED, String((noted = Date.now())));
  };
  const readSetting = (): void =>
    void transport.request('settings.get', {}).then(
      ({ users }) => (minutes = users.idleMinutes),
      () => {},
    );
  touch();
  readSetting();
  transport.on('settings.changed', readSetting);
  transport.on('reconnected', readSetting);
  for (const name of ['pointermove', 'pointerdown', 'keydown', 'wheel', COMPANION_INPUT])
    window.addEventListener(name, touch, { capture: true, passive: true });
  setInterval(() => {
    if (minutes > 0 && Date.now() - Number(localStorage.getItem(TOUCHED)) > minutes * 60_000)
      signOut().catch(() => {});
  }, CHECK_MS);
}
