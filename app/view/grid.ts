import { z } from 'zod';

export const Grid = z.object({ rows: z.int().min(1).max(4), columns: z.int().min(1).max(4) });
export type Grid = z.infer<typeof Grid>;

/** Viewports fill it row by row. The first may be `large`, and then takes so many rows and columns. */
export const ViewportGrid = Grid.extend({ large: Grid.optional() }).refine(
  ({ rows, columns, large }) => !large || (large.rows <= rows && large.columns <= columns),
  'The large viewport must fit in the grid',
);
export type ViewportGrid = z.infer<typeof ViewportGrid>;

export const viewportsIn = ({ rows, columns, large }: ViewportGrid): number =>
  rows * columns - (large ? large.rows * large.columns - 1 : 0);

const uneven = (rows: number, columns: number, largeRows: number, largeColumns: number): ViewportGrid => ({
  rows,
  columns,
  large: { rows: largeRows, columns: largeColumns },
});

export const unevenGrids = {
  'One beside two': uneven(2, 3, 2, 2),
  'One beside three': uneven(3, 4, 3, 3),
  'One beside four': uneven(2, 4, 2, 2),
  'One over two': uneven(2, 2, 1, 2),
  'One over three': uneven(3, 3, 2, 3),
  'One tall beside four': uneven(2, 3, 2, 1),
  'One tall beside six': uneven(2, 4, 2, 1),
} satisfies Record<string, ViewportGrid>;

export const sameGrid = (a: ViewportGrid, b: ViewportGrid): boolean =>
  a.rows === b.rows &&
  a.columns === b.columns &&
  a.large?.rows === b.large?.rows &&
  a.large?.columns === b.large?.columns;

/** One that holds so many views, at most 16, with the most room for each. */
export function gridFor(count: number): ViewportGrid {
  if (count <= 2) return { rows: 1, columns: count };
  if (count === 3) return unevenGrids['One beside two'];
  if (count === 4) return { rows: 2, columns: 2 };
  if (count === 5) return unevenGrids['One tall beside four'];
  const columns = count === 6 || count === 9 ? 3 : 4;
  return { rows: Math.ceil(count / columns), columns };
}
