import { z } from 'zod';
import { ANYONE_HERE, READER, REFERRER } from './access';
import { immediate, Nothing, query } from './declare';
import { AeTitle, Host, Port } from './names';
import type { Settings } from './settings';
import type { ListenerStatus, Notice, StationStatus } from './station';

const SettingValues = z.record(z.string(), z.unknown());

/** With `station`, personal settings are the station's defaults, and not the caller's own. */
const Whose = z.object({ station: z.boolean().optional() });

export const stationRequests = immediate({
  /** Answers once the library can store. */
  'station.ready': query<StationStatus>(ANYONE_HERE)(Nothing),
  'station.status': query<StationStatus>(REFERRER)(Nothing),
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

  'settings.get': query<Settings>(REFERRER)(Whose),
  /** The personal settings in which the caller does not follow the station. */
  'settings.own': query<string[]>(READER)(Nothing),
  /** Values by `SettingKey`. All are applied, or none. It is refused if one in `was` has changed since. */
  // And see `settingRule`. Null gives a personal setting back to the station's default.
  'settings.set': query<Settings>(READER)(
    Whose.extend({ values: SettingValues, was: SettingValues.optional() }),
  ),
});
