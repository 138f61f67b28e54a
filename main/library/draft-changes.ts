// Findings are the drafts that a report stands on. Each user has only their changes to the common ones, item by item,
// so that two people's findings on one study add up, and neither's replace the other's.

type Items = Map<string, unknown>;
type Fields = Record<string, unknown>;

/** Each item by its name, or null for one that is removed. */
export type Changes = [name: string, item: unknown][];

interface Shape {
  split(value: unknown): [string, unknown][];
  join(items: Items): unknown;
}

const named = (list: unknown, field: string, prefix = ''): [string, unknown][] =>
  Array.isArray(list) ? list.map((item: Fields | null) => [prefix + String(item?.[field]), item]) : [];

const under = (items: Items, prefix: string): [string, unknown][] =>
  [...items].flatMap(([name, item]) => (name.startsWith(prefix) ? [[name.slice(prefix.length), item]] : []));

const whole: Shape = { split: (value) => [['', value]], join: (items) => items.get('') };
const list: Shape = { split: (value) => named(value, 'id'), join: (items) => [...items.values()] };
const tracking: Shape = {
  split(value) {
    const { lesions, entries, others, ...rest } = value as Fields;
    const prefixed = (prefix: string, fields: unknown): [string, unknown][] =>
      Object.entries(fields ?? {}).map(([name, item]) => [prefix + name, item]);
    return [
      ...named(lesions, 'uid', 'lesion '),
      ...named(entries, 'lesion', 'entry '),
      ...prefixed('other ', others),
      ...prefixed('field ', rest),
    ];
  },
  join: (items) => ({
    ...Object.fromEntries(under(items, 'field ')),
    lesions: under(items, 'lesion ').map(([, item]) => item),
    entries: under(items, 'entry ').map(([, item]) => item),
    others: Object.fromEntries(under(items, 'other ')),
  }),
};

function shapeOf(key: string): Shape | undefined {
  if (key.startsWith('markup:')) return whole;
  if (key === 'parts' || key === 'paths') return list;
  return key === 'tracking' ? tracking : undefined;
}

export const isFinding = (key: string): boolean => shapeOf(key) !== undefined;

const itemsOf = (key: string, value: unknown): Items =>
  new Map(value === null || value === undefined ? [] : shapeOf(key)!.split(value));

export function changesBetween(key: string, common: unknown, own: unknown): Changes {
  const [before, after] = [itemsOf(key, common), itemsOf(key, own)];
  const isSame = (name: string): boolean =>
    before.has(name) && JSON.stringify(before.get(name)) === JSON.stringify(after.get(name));
  return [...new Set([...after.keys(), ...before.keys()])]
    .filter((name) => !isSame(name))
    .map((name) => [name, after.get(name) ?? null]);
}

/** Null if nothing is left. */
export function withChanges(key: string, common: unknown, changes: Changes): unknown {
  const items = itemsOf(key, common);
  for (const [name, item] of changes) {
    if (item === null) items.delete(name);
    else items.set(name, item);
  }
  return items.size > 0 ? shapeOf(key)!.join(items) : null;
}
