import type { ReactElement } from 'react';
import type { Settings } from '#app/contract/settings';
import { flatten } from '#app/contract/settings-file';
import { may, useStanding } from '../../platform/access';
import { transport, useRequest } from '../../platform/transport';
import { Button } from '../../ui/components/Button';
import { confirm } from '../../ui/components/confirm';
import { attempt } from '../../ui/components/toast';
import { ButtonRow } from '../../ui/settings/form';

/** By how the keys of their settings begin. */
const groups = {
  'keys.': 'keys',
  'mouse.': 'mouse buttons',
  'viewer.protocols': 'hanging protocols',
  'viewer.presets': 'window presets',
  'viewer.cornerText': 'corner text',
  'worklist.': 'saved searches',
};

const follow = (keys: string[]): Promise<unknown> =>
  transport.request('settings.set', { values: Object.fromEntries(keys.map((key) => [key, null])) });

async function giveUp(keys: string[], what: string): Promise<void> {
  const question = {
    title: `Use the station’s ${what}?`,
    message: 'Your own will be lost.',
    action: 'Use the station’s',
  };
  if (await confirm({ ...question, danger: true })) await follow(keys);
}

async function makeDefault(keys: string[], what: string, settings: Settings): Promise<void> {
  const message = 'They replace the station’s, for every user who has none of their own.';
  if (!(await confirm({ title: `Make your ${what} the station’s?`, message, action: 'Replace' }))) return;
  const values = Object.fromEntries([...flatten(settings)].filter(([key]) => keys.includes(key)));
  await transport.request('settings.set', { values, station: true });
  await follow(keys);
}

/** Where the user has left the station's defaults, with the way back. */
export function OwnSettings({ values }: { values: Settings }): ReactElement {
  const { data: own = [] } = useRequest('settings.own', {}, ['settings.changed']);
  const { account } = useStanding();
  return (
    <>
      <p className="muted">
        {account
          ? 'Your keys, mouse, hanging protocols, window presets, corner text and saved searches are the station’s until you change them.'
          : 'Once there are users, each has their own keys, mouse, hanging protocols, window presets, corner text and saved searches.'}
      </p>
      {Object.entries(groups).map(([start, what]) => {
        const keys = own.filter((key) => key.startsWith(start));
        const run = (work: typeof makeDefault) => (): void =>
          void attempt('Could not change the settings', () => work(keys, what, values));
        return (
          keys.length > 0 && (
            <ButtonRow key={start} note={`You have your own ${what}.`}>
              <Button onClick={run(giveUp)}>Use the station’s…</Button>
              {may('users.list') && <Button onClick={run(makeDefault)}>Make them the station’s…</Button>}
            </ButtonRow>
          )
        );
      })}
    </>
  );
}
