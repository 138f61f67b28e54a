import { z } from 'zod';
import { ANYONE_HERE, READER } from './access';
import { immediate, Nothing, query } from './declare';
import { AeTitle, Host, Port } from './names';
import type { Settings } from './settings';
import type { ListenerStatus, Notice, StationStatus } from './station';

const SettingValues = z.record(z.string(), z.unknown());

export const stationRequests = immediate({
  /** Answers once the library can store. */
  'station.ready': query<StationStatus>(ANYONE_HERE)(Nothing),
  'station.status': query<StationStatus>(READER)(Nothing),
  /** Listens for as long as the caller stays connected. What is left out follows the settings. */
  // A station goes on receiving while nobody is signed in.
  'station.listen': query<ListenerStatus>(ANYONE_HERE)(
    z.object({
      host: Host.optional(),
      port: Port.optional(),
      aeTitle: AeTitle.optional(),
      hl7Port: Port.optional(),
    }),
  ),
  'notices.list': query<Notice[]>(READER)(Nothing),
  'notices.clear': query<void>(READER)(Nothing),

  'settings.get': query<Settings>(READER)(Nothing),
  /** Values by `SettingKey`. All are applied, or none. It is refused if one in `was` has changed since. */
  // And see `settingRule`.
  'settings.set': query<Settings>(READER)(z.object({ values: SettingValues, was: SettingValues.optional() })),
});
