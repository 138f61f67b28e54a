import { LIBRARY } from '#app/contract/studies';
import { useStanding } from '../../platform/access';
import { transport } from '../../platform/transport';
import { tabIdOf, useNavigation } from '../../ui/navigation';
import { useReaders } from '../../ui/readers';
import { useOtherWindows } from '../../viewer/windows';

const MOST_TOLD = 1000;

/** Tells the engine which studies this user has open, and follows what their colleagues have. */
export function watchReaders(): void {
  if (!useStanding.getState().account) return;
  const prefix = tabIdOf({ source: LIBRARY, uid: '' });
  let told = '[]';
  const tell = (): void => {
    // The station's windows share a session, so each speaks for all.
    const ids = [
      ...useNavigation.getState().tabs.map(({ id }) => id),
      ...useOtherWindows.getState().flatMap(({ tabs }) => tabs),
    ];
    const uids = ids
      .flatMap((id) => (id.startsWith(prefix) ? id.slice(prefix.length) : []))
      .slice(0, MOST_TOLD);
    if (told === JSON.stringify(uids)) return;
    told = JSON.stringify(uids);
    transport.request('reading.open', { uids }).catch(() => (told = ''));
  };
  // Either fails only while the engine is away, and is then done again.
  const read = (): void =>
    void transport.request('reading.readers', {}).then(
      (readers) => useReaders.setState({ byStudy: Map.groupBy(readers, ({ uid }) => uid) }),
      () => undefined,
    );
  useNavigation.subscribe(tell);
  useOtherWindows.subscribe(tell);
  transport.on('readers.changed', read);
  transport.on('users.changed', read);
  transport.on('reconnected', () => {
    told = '';
    tell();
    read();
  });
  read();
}
