import { z } from 'zod';
import { create } from 'zustand';
import { persist } from 'zustand/middleware';
import { SavedSearch } from '#app/contract/settings';
import { SortColumn } from '#app/contract/studies';

export type Search = Omit<SavedSearch, 'name'>;
export const NO_SEARCH: Search = { text: '', date: 'any', modalities: [] };

const Remembered = z.object({
  search: SavedSearch.omit({ name: true }),
  sort: SortColumn,
  descending: z.boolean(),
});

export const useWorklist = create<z.infer<typeof Remembered>>()(
  persist((): z.infer<typeof Remembered> => ({ search: NO_SEARCH, sort: 'date', descending: true }), {
    name: 'worklist',
    merge: (stored, initial) => Remembered.safeParse(stored).data ?? initial,
  }),
);

export function changeSearch(change: Partial<Search>): void {
  useWorklist.setState(({ search }) => ({ search: { ...search, ...change } }));
}

export const isFiltering = ({ text, date, modalities }: Search): boolean =>
  text.trim() !== '' || date !== 'any' || modalities.length > 0;

/** A second click on a column reverses it. Dates and counts start with the greatest. */
export function sortBy(sort: SortColumn): void {
  useWorklist.setState((state) => ({
    sort,
    descending:
      state.sort === sort ? !state.descending : ['date', 'receivedAt', 'instanceCount'].includes(sort),
  }));
}
