import type { ReactElement } from 'react';
import { Banner } from '../components/Banner';
import { Button } from '../components/Button';
import { attempt } from '../components/toast';
import { transport, useRequest } from '../transport';
import { EVERY_ADDRESS, isLoopback } from './access';

/** Asks once whether other machines may send to this one. */
export function AccessOffer(): ReactElement | null {
  const station = useRequest('settings.get', {}, ['settings.changed']).data?.station;
  if (!station || station.accessOffered || !isLoopback(station.host)) return null;
  const answer = (host: string) => (): void =>
    void attempt('Could not save the setting', () =>
      transport.request('settings.set', { values: { 'station.host': host, 'station.accessOffered': true } }),
    );
  const buttons = (
    <>
      <Button onClick={answer(station.host)}>Not now</Button>
      <Button onClick={answer(EVERY_ADDRESS)}>Allow other machines</Button>
    </>
  );
  return (
    <Banner actions={buttons}>
      Only programs on this machine can send studies here. On a network that you trust, you can let scanners
      and a PACS send too.
    </Banner>
  );
}
