import type { Point } from '../imaging/drawing';
import { added, scaled, type Vector } from '../imaging/geometry';
import { heightOver, minus, toPlane } from '../imaging/planes';
import type { Markup } from '../objects/markup/markup';
import { areNeighbours, byLevel } from '../objects/markup/spine';
import type { Slice } from './slices';

export interface Vertebra {
  markup: Markup;
  point: Vector;
}

/** In millimetres: how far beside a plane along the spine a label still shows. */
const SIDEWAYS = 40;
/** In millimetres: how far above or below a vertebra a slice is still of it, where no neighbour is labelled. */
const HALF_A_BODY = 8;
/** The share of the way from one vertebra's middle to the next that is taken for the disc. */
const DISC = 0.3;

/** The labels that a slice shows: all of them along the spine, and across it the one level that it cuts. */
export function levelsOn(
  { plane, slab, depth }: Slice,
  vertebrae: readonly Vertebra[],
): { markup: Markup; at: Point; text: string }[] {
  const heightOf = ({ point }: Vertebra): number => heightOver(plane, point);
  const shown = (
    one: Vertebra,
    point = one.point,
    text = one.markup.text ?? '',
  ): ReturnType<typeof levelsOn> => {
    const at = toPlane(plane, point);
    const isOnImage = at[0] >= 0 && at[1] >= 0 && at[0] <= plane.columns && at[1] <= plane.rows;
    return isOnImage ? [{ markup: one.markup, at, text }] : [];
  };
  const within = (reach: number): Vertebra[] => vertebrae.filter((one) => Math.abs(heightOf(one)) <= reach);
  if (Math.abs(plane.normal[2]) < 0.6) return within(SIDEWAYS + depth).flatMap((one) => shown(one));
  if (slab && within(depth).length > 1) return within(depth).flatMap((one) => shown(one));

  const inOrder = vertebrae.toSorted((a, b) => byLevel(a.markup, b.markup));
  for (const [i, lower] of inOrder.entries()) {
    const upper = inOrder[i - 1];
    if (!upper || !areNeighbours(upper.markup.text, lower.markup.text)) continue;
    const share = heightOf(upper) / (heightOf(upper) - heightOf(lower));
    if (!(share >= 0 && share <= 1)) continue;
    const point = added(upper.point, scaled(minus(lower.point, upper.point), share));
    const isDisc = Math.abs(share - 0.5) <= DISC / 2;
    return shown(
      share < 0.5 ? upper : lower,
      point,
      isDisc ? `${upper.markup.text}–${lower.markup.text}` : undefined,
    );
  }
  const [nearest] = within(HALF_A_BODY).sort((a, b) => Math.abs(heightOf(a)) - Math.abs(heightOf(b)));
  return nearest ? shown(nearest) : [];
}
