/** An item of a list that several features add to. Lower numbers come first. */
export interface Ordered<Item> {
  order: number;
  item: Item;
}

export const at = <Item>(order: number, item: Item): Ordered<Item> => ({ order, item });

/** What one feature adds to each of some lists. */
export type Contribution<Lists> = {
  [Name in keyof Lists]?: Lists[Name] extends (infer Item)[] ? Ordered<Item>[] : never;
};

/** Sets each of `lists` to what was contributed to it, in order. */
export function fillLists<Lists extends Record<keyof Lists, unknown[]>>(
  lists: Lists,
  contributions: readonly (Contribution<Lists> | undefined)[],
): void {
  for (const name of Object.keys(lists) as (keyof Lists)[])
    lists[name] = contributions
      .flatMap((contribution): Ordered<unknown>[] => contribution?.[name] ?? [])
      .sort((a, b) => a.order - b.order)
      .map(({ item }) => item) as Lists[keyof Lists];
}
