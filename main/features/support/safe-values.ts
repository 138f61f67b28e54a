// What may leave in a support bundle. Any text that a person, a file or a peer chose may name a patient, so these
// list what is kept, and a setting or a field that is added later stays out.
import { z } from 'zod';
import { defaultSettings, Settings } from '#app/contract/settings';

const WITHHELD = '(withheld)';

/** Every name and choice that the settings' schema declares, and the words of their defaults. */
function declaredWords(): Set<string> {
  const words = new Set(['']);
  const collect = (key: string, value: unknown): unknown => {
    words.add(key);
    if (typeof value === 'string') words.add(value);
    return value;
  };
  JSON.stringify(
    [z.toJSONSchema(Settings, { io: 'input', unrepresentable: 'any' }), defaultSettings()],
    collect,
  );
  return words;
}

/** Numbers, switches and choices stay. Saved searches go whole. */
export function safeSettings({ worklist: _, ...settings }: Settings): unknown {
  const words = declaredWords();
  const safe = (value: unknown): unknown => {
    if (typeof value === 'string') return words.has(value) && !/^\d+$/.test(value) ? value : WITHHELD;
    if (Array.isArray(value)) return value.map(safe);
    if (typeof value !== 'object' || value === null) return value;
    return Object.fromEntries(
      Object.entries(value).map(([key, one], i) => [
        words.has(key) ? key : `${WITHHELD} ${i + 1}`,
        safe(one),
      ]),
    );
  };
  return safe(settings);
}

const optional = <Value extends z.ZodType>(value: Value): z.ZodCatch<z.ZodOptional<Value>> =>
  value.optional().catch(undefined);
const Word = optional(z.string().regex(/^[a-z][\w.-]*$/));
const Count = optional(z.number());

/** Only Viewbox's own constants are logged under these names. */
const SafeLine = z.object({
  at: z.union([z.iso.datetime(), z.number()]),
  level: Word,
  event: Word,
  kind: Word,
  request: Word,
  version: optional(z.string().regex(/^[\d.]+$/)),
  code: optional(z.string().regex(/^[A-Z][A-Z\d_]+$/)),
  where: optional(z.array(z.string())),
  job: Count,
  total: Count,
  done: Count,
  studies: Count,
  bytes: Count,
  ms: Count,
  writeMs: Count,
  readBackMs: Count,
});

/** With its line end. It is empty for a line that is damaged. */
export function safeLogLine(line: string): string {
  try {
    return `${JSON.stringify(SafeLine.parse(JSON.parse(line)))}\n`;
  } catch {
    return '';
  }
}
