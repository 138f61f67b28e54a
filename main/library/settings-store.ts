import { existsSync, readFileSync } from 'node:fs';
import type { z } from 'zod';
import { Mutex } from 'async-mutex';
import { messageOf, RequestError } from '#app/base/errors';
import { jsonOfFile } from '#app/base/text-file';
import { defaultSettings, Settings } from '#app/contract/settings';
import { CHANGED_MEANWHILE, flatten, isSameValue } from '#app/contract/settings-file';
import { wording } from '#app/contract/wording';
import { isKeyword, standardVr, tagOf } from '#app/dicom/dictionary';
import { textFault } from '#app/dicom/encode-value';
import { textVrs } from '#app/dicom/vr';
import { writeJsonDurably } from '../base/files/durable';
import { describeUnknown, namesProfile, resolveNames, type Chosen, type UnknownName } from './setting-names';

export interface Conditions {
  /** Values by key, as the caller last saw them. */
  was?: Record<string, unknown> | undefined;
  /** A last check of the settings as they would be. */
  check?(next: Settings): Promise<void>;
}

function describeIssues(error: z.ZodError, depth: number): string {
  return error.issues.map((issue) => `${issue.path.slice(0, depth).join('.')}: ${issue.message}`).join('; ');
}

/** Resolves the names in `chosen` on the way. A fault is named by `depth` steps of its path. */
export function parseSettings(chosen: Chosen, depth = 2): { settings: Settings; unknown: UnknownName[] } {
  const checked = (): Settings => {
    const result = Settings.safeParse(chosen, { error: wording });
    if (!result.success) throw new RequestError('usage', describeIssues(result.error, depth));
    return result.data;
  };
  const unknown = resolveNames(chosen, checked());
  return { settings: checked(), unknown };
}

/** A request that is repeated finds its own change, which is no conflict. */
export function checkUnchanged(was: Record<string, unknown>, current: Settings, next: Settings): void {
  const [now, after] = [flatten(current), flatten(next)];
  for (const [key, value] of Object.entries(was))
    if (![value, after.get(key)].some((one) => isSameValue(one, now.get(key))))
      throw new RequestError('failed', CHANGED_MEANWHILE);
}

function checkRepairDefaults(defaults: Record<string, string>): void {
  for (const [keyword, value] of Object.entries(defaults)) {
    const vr = isKeyword(keyword) ? standardVr(tagOf(keyword)) : undefined;
    const fault =
      !vr || vr === 'XS' || !textVrs.has(vr)
        ? 'is not a DICOM attribute that holds text'
        : value
            .split('\\')
            .map((one) => textFault(one, vr))
            .find(Boolean);
    if (fault) throw new RequestError('usage', `intake.repairDefaults: ${keyword} ${fault}`);
  }
}

/** settings.json holds only what the user chose, so that everything else follows the defaults of each release. */
export class SettingsStore {
  current: Settings;
  /** They do not keep a library from opening, or other settings from being changed. */
  unknownNames: UnknownName[];
  private chosen: Chosen;
  private readonly writes = new Mutex();

  /** @param checkAlways Throws to refuse settings. It is given the values that are being set, too. */
  constructor(
    private readonly path: string,
    private readonly checkAlways?: (next: Settings, given: Record<string, unknown>) => Promise<void>,
  ) {
    try {
      this.chosen = existsSync(path) ? (jsonOfFile(readFileSync(path)) as Chosen) : {};
      ({ settings: this.current, unknown: this.unknownNames } = parseSettings(this.chosen, Infinity));
    } catch (error) {
      throw new Error(
        `Its settings.json cannot be used (${messageOf(error).replace(/\.$/, '')}). Correct or remove that file.`,
        { cause: error },
      );
    }
  }

  /** A node may be removed while rules name it, and a file may vanish. Nothing else may leave a name unknown. */
  private checkNames(unknown: UnknownName[], values: Record<string, unknown>): void {
    const old = new Set(this.unknownNames.map(describeUnknown));
    const refused = unknown.filter(
      (one) => !old.has(describeUnknown(one)) && (one.key in values || namesProfile(one)),
    );
    if (refused.length > 0) throw new RequestError('usage', refused.map(describeUnknown).join(' '));
  }

  set(values: Record<string, unknown>, { was = {}, check }: Conditions = {}): Promise<Settings> {
    return this.writes.runExclusive(async () => {
      const chosen = structuredClone(this.chosen);
      const known: Record<string, object> = defaultSettings();
      for (const [key, value] of Object.entries(values)) {
        const [section = '', name = '', extra] = key.split('.');
        if (extra !== undefined || !Object.hasOwn(known, section) || !Object.hasOwn(known[section]!, name)) {
          throw new RequestError('usage', `There is no setting named "${key}".`);
        }
        (chosen[section] ??= {})[name] = value;
      }
      const { settings, unknown } = parseSettings(chosen);
      checkUnchanged(was, this.current, settings);
      this.checkNames(unknown, values);
      checkRepairDefaults(settings.intake.repairDefaults);
      await this.checkAlways?.(settings, values);
      await check?.(settings);
      await writeJsonDurably(this.path, chosen);
      [this.chosen, this.unknownNames] = [chosen, unknown];
      return (this.current = settings);
    });
  }
}
