import { randomUUID } from 'node:crypto';
import { Settings } from '#app/contract/settings';
import { isPersonal } from '#app/contract/setting-access';
import type { Database } from './database';
import type { Chosen } from './setting-names';
import { checkUnchanged, parseSettings } from './settings-store';

type Values = Record<string, unknown>;

function bySection(values: Values): Chosen {
  const chosen: Chosen = {};
  for (const [key, value] of Object.entries(values)) {
    const [section, name] = key.split('.') as [string, string];
    (chosen[section] ??= {})[name] = value;
  }
  return chosen;
}

function laidOver(station: Settings, own: Values): Settings {
  const sections = Object.entries(bySection(own)).map(([section, values]) => [
    section,
    { ...station[section as keyof Settings], ...values },
  ]);
  return { ...station, ...(Object.fromEntries(sections) as Partial<Settings>) };
}

const valueIn = (settings: Settings, key: string): unknown =>
  key.split('.').reduce<unknown>((parent, name) => (parent as Values)[name], settings);

/** What each user has chosen in place of the station's defaults. */
export class PersonalSettings {
  constructor(private readonly db: Database) {}

  /** By `SettingKey`. One that this release cannot read follows the station, and is kept. */
  of(owner: string): Values {
    const sql = 'SELECT key, json FROM personal_settings WHERE owner = ?';
    const rows = this.db.all<{ key: string; json: string }>(sql, owner).filter(({ key }) => isPersonal(key));
    return Object.fromEntries(
      rows.flatMap(({ key, json }) => {
        const read = Settings.safeParse(bySection({ [key]: JSON.parse(json) })).data;
        return read ? [[key, valueIn(read, key)]] : [];
      }),
    );
  }

  over(station: Settings, owner: string): Settings {
    return laidOver(station, this.of(owner));
  }

  /** Throws unless `set` would take them. Returns them as they would be stored. */
  check(station: Settings, owner: string, values: Values, was: Values): Values {
    const given = Object.fromEntries(Object.entries(values).filter(([, value]) => value !== null));
    const { settings } = parseSettings(bySection(given));
    const read = Object.fromEntries(Object.keys(given).map((key) => [key, valueIn(settings, key)]));
    const now = this.over(station, owner);
    checkUnchanged(was, now, laidOver(now, read));
    return { ...values, ...read };
  }

  /** Null goes back to the station's value. */
  set(station: Settings, owner: string, values: Values, was: Values): void {
    const checked = this.check(station, owner, values, was);
    this.db.durably(() => {
      for (const [key, value] of Object.entries(checked)) {
        if (value === null)
          this.db.run('DELETE FROM personal_settings WHERE owner = ? AND key = ?', owner, key);
        else
          this.db.run(
            'INSERT OR REPLACE INTO personal_settings VALUES (?, ?, ?)',
            owner,
            key,
            JSON.stringify(value),
          );
      }
    });
  }

  userKey(owner: string): string {
    const known = this.db.get<{ key: string }>('SELECT key FROM user_keys WHERE owner = ?', owner)?.key;
    if (known) return known;
    const key = randomUUID();
    this.db.insert('user_keys', { owner, key });
    return key;
  }

  forget(owner: string): void {
    this.db.durably(() => {
      for (const table of ['personal_settings', 'user_keys'])
        this.db.run(`DELETE FROM ${table} WHERE owner = ?`, owner);
    });
  }
}
