import { messageOf, RequestError } from '#app/base/errors';
import type { CellOrder, Composition, FilmWarning } from '#app/contract/print/film';
import { resolutionOf } from '#app/features/print/framing';
import { checkComposition } from '#app/features/print/warnings';
import type { Darkroom } from './darkroom';
import type { Rendered, Wish } from './darkroom-work';

export const check = (darkroom: Darkroom, composition: Composition): Promise<FilmWarning[]> =>
  checkComposition(composition, {
    inspect: (order) => darkroom.call('inspect', order),
    rows: (studies) => darkroom.call('rows', studies),
  });

export async function requirePrintable(darkroom: Darkroom, composition: Composition): Promise<void> {
  const [first] = await check(darkroom, composition);
  if (first?.blocking) throw new RequestError('failed', first.message);
}

/** A cell at the printer's resolution. A failure says where it is. */
export function renderCell(
  darkroom: Darkroom,
  { preset }: Composition,
  { sheet, position, order }: { sheet: number; position: number; order: CellOrder },
  tones: Pick<Wish, 'bits' | 'negative'>,
): Promise<Rendered> {
  return darkroom
    .call('render', { order, pixelsPerMm: resolutionOf(order, preset), ...tones })
    .catch((error: unknown) => {
      throw new Error(`Sheet ${sheet}, image ${position}: ${messageOf(error)}`, { cause: error });
    });
}
