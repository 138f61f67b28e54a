import { messageOf, RequestError } from '#app/base/errors';
import type { CellOrder, Composition, FilmWarning } from '#app/contract/print/film';
import { resolutionOf } from '#app/features/print/framing';
import { checkComposition } from '#app/features/print/warnings';
import type { CellRenderer } from './cell-renderer';
import type { Rendered, RenderRequest } from './cell-rendering';

export const check = (renderer: CellRenderer, composition: Composition): Promise<FilmWarning[]> =>
  checkComposition(composition, {
    inspect: (order) => renderer.call('inspect', order),
    rows: (studies) => renderer.call('rows', studies),
  });

export async function requirePrintable(renderer: CellRenderer, composition: Composition): Promise<void> {
  const [first] = await check(renderer, composition);
  if (first?.blocking) throw new RequestError('failed', first.message);
}

/** A cell at the printer's resolution. A failure says where it is. */
export function renderCell(
  renderer: CellRenderer,
  { preset }: Composition,
  { sheet, position, order }: { sheet: number; position: number; order: CellOrder },
  tones: Pick<RenderRequest, 'bits' | 'negative' | 'planar'>,
): Promise<Rendered> {
  return renderer
    .call('render', { order, pixelsPerMm: resolutionOf(order, preset), ...tones })
    .catch((error: unknown) => {
      throw new Error(`Sheet ${sheet}, image ${position}: ${messageOf(error)}`, { cause: error });
    });
}
