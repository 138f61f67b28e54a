import type { ReactElement } from 'react';
import { isLoopback } from '#app/contract/names';
import type { Node } from '#app/contract/nodes';
import { settingRule } from '#app/contract/setting-access';
import { refusal } from '../../platform/access';
import { transport, useRequest } from '../../platform/transport';
import { Banner } from '../components/Banner';
import { Button } from '../components/Button';
import { confirm } from '../components/confirm';
import { attempt } from '../components/toast';
import { EVERY_ADDRESS } from './addresses';

/** A node on another machine cannot call a station that listens on loopback. */
export async function offerAccessFor({ protocol, host, alias }: Node): Promise<void> {
  if (protocol !== 'dimse' || isLoopback(host)) return;
  await attempt('Could not save the setting', async () => {
    if (!isLoopback((await transport.request('settings.get', {})).station.host)) return;
    const question = {
      title: 'Let other machines connect?',
      message: `${alias} is on another machine, and only programs on this one can reach Viewbox. Until you allow it, ${alias} cannot send studies here, deliver them by C-MOVE or report commitment.\nAllow it only on a network that you trust.`,
      action: 'Allow other machines',
    };
    if (await confirm(question))
      await transport.request('settings.set', {
        values: { 'station.host': EVERY_ADDRESS, 'station.accessOffered': true },
      });
  });
}

/** Asks once whether other machines may send to this one. */
export function AccessOffer(): ReactElement | null {
  const station = useRequest('settings.get', {}, ['settings.changed']).data?.station;
  if (refusal(settingRule('station.host'))) return null;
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
