import type { RequestName } from '#app/contract/requests';

/** An item of a list that several features add to. Lower numbers come first. */
export interface Ordered<Item> {
  order: number;
  item: Item;
  /** It is left out for a user who may not make this request. */
  needs?: RequestName | undefined;
}

export const at = <Item>(order: number, item: Item, needs?: RequestName): Ordered<Item> => ({
  order,
  item,
  needs,
});

/** What one feature adds to each of some lists. */
export type Contribution<Lists> = {
  [Name in keyof Lists]?: Lists[Name] extends (infer Item)[] ? Ordered<Item>[] : never;
};

/** Sets each of `lists` to what was contributed to it, in order. */
export function fillLists<Lists extends Record<keyof Lists, unknown[]>>(
  lists: Lists,
  contributions: readonly (Contribution<Lists> | undefined)[],
  may: (name: RequestName) => boolean = () => true,
): void {
  for (const name of Object.keys(lists) as (keyof Lists)[])
    lists[name] = contributions
      .flatMap((contribution): Ordered<unknown>[] => contribution?.[name] ?? [])
      .filter(({ needs }) => !needs || may(needs))
      .sort((a, b) => a.order - b.order)
      .map(({ item }) => item) as Lists[keyof Lists];
}
