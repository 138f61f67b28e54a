import { z } from 'zod';
import { create } from 'zustand';
import { createJSONStorage, persist } from 'zustand/middleware';
import { useShallow } from 'zustand/react/shallow';
import type { Node } from '#app/contract/nodes';
import { SavedSearch } from '#app/contract/settings';
import { SortColumn } from '#app/contract/studies';
import { inBrowser } from '../platform/in-browser';
import { pageStorage } from '../platform/page-storage';
import { offering, useNodes } from '../ui/nodes';

export type Search = Omit<SavedSearch, 'name'>;
export const NO_SEARCH: Search = {
  text: '',
  date: 'any',
  modalities: [],
  keys: {},
  statuses: [],
  priorities: [],
};

const STORAGE_KEY = 'worklist';

const Remembered = z.object({
  search: SavedSearch.omit({ name: true }),
  sort: SortColumn,
  descending: z.boolean(),
  /** The IDs of the nodes that are searched, and whether the library is searched beside them. */
  nodes: z.array(z.string()).default([]),
  library: z.boolean().default(true),
  /** By heading, the columns that the user has shown or hidden. */
  columns: z.record(z.string(), z.boolean()).default({}),
});

export const useWorklist = create<z.infer<typeof Remembered>>()(
  persist(
    (): z.infer<typeof Remembered> => ({
      search: NO_SEARCH,
      sort: 'date',
      descending: true,
      nodes: [],
      library: true,
      columns: {},
    }),
    {
      name: STORAGE_KEY,
      storage: createJSONStorage(() => pageStorage),
      merge: (stored, initial) => Remembered.safeParse(stored).data ?? initial,
    },
  ),
);

export function changeSearch(change: Partial<Search>): void {
  useWorklist.setState(({ search }) => ({ search: { ...search, ...change } }));
}

/** For when nobody is signed in, so that the next user does not see whom the last one looked for. */
export function forgetSearch(): void {
  useWorklist.setState({ search: NO_SEARCH });
  // Earlier versions kept it there.
  if (inBrowser) localStorage.removeItem(STORAGE_KEY);
}

export const isFiltering = ({
  text,
  date,
  modalities,
  keys = {},
  statuses = [],
  priorities = [],
}: Search): boolean =>
  text.trim() !== '' ||
  date !== 'any' ||
  [modalities, Object.keys(keys), statuses, priorities].some((list) => list.length > 0);

/** A second click on a column reverses it. Dates, counts and priorities start with the greatest. */
export function sortBy(sort: SortColumn): void {
  useWorklist.setState((state) => ({
    sort,
    descending:
      state.sort === sort
        ? !state.descending
        : ['date', 'receivedAt', 'instanceCount', 'priority'].includes(sort),
  }));
}

export function includeNode(id: string, included: boolean): void {
  useWorklist.setState(({ nodes, library }) => {
    const next = [...nodes.filter((other) => other !== id), ...(included ? [id] : [])];
    return { nodes: next, library: library || next.length === 0 };
  });
}

export function useSearchedNodes(): Node[] {
  const ids = useWorklist((state) => state.nodes);
  return useNodes(useShallow(({ known }) => offering('query', known).filter(({ id }) => ids.includes(id))));
}
