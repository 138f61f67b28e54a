import { existsSync, readFileSync } from 'node:fs';
import type { z } from 'zod';
import type { Route } from '#app/contract/rules';
import { defaultSettings, Settings } from '#app/contract/settings';
import { messageOf, RequestError } from '#app/contract/transport';
import { wording } from '#app/contract/wording';
import { isKeyword, standardVr, tagOf } from '#app/dicom/dictionary';
import { textFault } from '#app/dicom/encode-value';
import { textVrs } from '#app/dicom/vr';
import { checkProfileUses } from '../deidentify/check-settings';
import { writeJsonDurably } from '../files/durable';
import { checkRoutes } from '../rules/check-routes';
import { conditionTest } from '../rules/matching';
import { Queue } from './queue';

type Chosen = Record<string, Record<string, unknown>>;

function describeIssues(error: z.ZodError): string {
  return error.issues.map((issue) => `${issue.path.slice(0, 2).join('.')}: ${issue.message}`).join('; ');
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
  private chosen: Chosen;
  private readonly writes = new Queue();

  constructor(private readonly path: string) {
    try {
      this.chosen = existsSync(path) ? (JSON.parse(readFileSync(path, 'utf8')) as Chosen) : {};
      const result = Settings.safeParse(this.chosen, { error: wording });
      if (!result.success) throw new Error(describeIssues(result.error));
      this.current = result.data;
    } catch (error) {
      throw new Error(
        `Its settings.json cannot be used (${messageOf(error)}). Correct or remove that file.`,
        { cause: error },
      );
    }
  }

  set(values: Record<string, unknown>): Promise<Settings> {
    return this.writes.run(async () => {
      const chosen = structuredClone(this.chosen);
      const known: Record<string, object> = defaultSettings();
      for (const [key, value] of Object.entries(values)) {
        const [section = '', name = '', extra] = key.split('.');
        if (extra !== undefined || !Object.hasOwn(known, section) || !Object.hasOwn(known[section]!, name)) {
          throw new RequestError('usage', `There is no setting named "${key}".`);
        }
        (chosen[section] ??= {})[name] = value;
      }
      const result = Settings.safeParse(chosen, { error: wording });
      if (!result.success) throw new RequestError('usage', describeIssues(result.error));
      checkRepairDefaults(result.data.intake.repairDefaults);
      for (const { conditions } of result.data.rules.routes) conditions.forEach(conditionTest);
      checkRoutes((values['rules.routes'] ?? []) as Route[]);
      checkProfileUses(result.data);
      await writeJsonDurably(this.path, chosen);
      this.chosen = chosen;
      return (this.current = result.data);
    });
  }
}
