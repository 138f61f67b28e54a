const RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/;
const FIELD = /\{(\w+)\}/g;

const isolate = (text: string): string => text && `\u2068${text}\u2069`;

/** Keeps Arabic or Hebrew text from reordering the words and numbers around it. */
export const isolated = (text: string): string => (RIGHT_TO_LEFT.test(text) ? isolate(text) : text);

/** The parts that are not empty, with dots between, and always from left to right. */
export const dotted = (parts: readonly (string | false | null | undefined)[]): string =>
  parts.flatMap((part) => (part ? [isolated(part)] : [])).join(' · ');

export const fieldsIn = (template: string): string[] =>
  [...template.matchAll(FIELD)].map(([, name]) => name!);

/** Fills in each `{field}` that has a value, and leaves the others as they are. */
export function fillFields(
  template: string,
  values: Record<string, string>,
  mark = (value: string): string => value,
): string {
  return template.replace(FIELD, (whole, name: string) =>
    Object.hasOwn(values, name) ? mark(values[name]!) : whole,
  );
}

/** The same for a line that is drawn. Beside Arabic text, a bare ID such as 123-45 would be drawn as 45-123. */
export function fillLine(template: string, values: Record<string, string>): string {
  const plain = fillFields(template, values);
  const atRisk = RIGHT_TO_LEFT.test(plain) && !Object.values(values).includes(plain);
  return atRisk ? fillFields(template, values, isolate) : plain;
}

/** `Doe, Jane (ID 123-45)`. The Latin word keeps the ID's parts in order, in a terminal too. */
export const nameWithId = (name: string, id: string): string =>
  `${name || 'No name'} (${id ? `ID ${id}` : 'no ID'})`;
