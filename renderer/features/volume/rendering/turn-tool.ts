import { added, columnDirection, rowDirection, scaled, unit } from '#app/imaging/geometry';
import { unturned } from '#app/imaging/turning';
import { tidied } from '#app/volume/derivation';
import { rotatedOrientation } from '#app/volume/planes';
import { orientationAt, type Rendering } from '#app/volume/rendering/rendering';
import type { Point } from '#app/view/transform';
import type { PointerAt, PointerTool } from '../../../viewer/extensions';
import { changeRecipe } from '../cells';
import { goToSeen } from '../depth-tool';

/** For each CSS pixel of drag. */
const [RADIANS, HU, PER_CENT] = [Math.PI / 400, 2, 0.2];
/** CSS pixels that a press may move and still be a click. */
const CLICK_SLOP = 3;

/** With Shift, a MIP is left to the window tool. */
function recipeAt({ stack, tool, event }: PointerAt): Rendering | undefined {
  const recipe = stack.derived?.recipe;
  return recipe?.kind === 'rendering' && tool === 'window' && (recipe.transfer || !event.shiftKey)
    ? recipe
    : undefined;
}

let held: { recipe: Rendering; index: number; from: Point; shifting: boolean; moved?: true } | undefined;

/** Dragging rolls a rendering like a ball, or with Shift moves its transfer function. A click goes to the point. */
export const turnTool: PointerTool = {
  press(at) {
    const recipe = recipeAt(at);
    held = recipe && { recipe, index: at.index, from: at.canvasPoint, shifting: at.event.shiftKey };
    return held !== undefined;
  },
  move(at, claimed) {
    if (!claimed || !held) return;
    const { recipe, index, from, shifting } = held;
    const moved: Point = [
      (at.canvasPoint[0] - from[0]) / devicePixelRatio,
      (at.canvasPoint[1] - from[1]) / devicePixelRatio,
    ];
    if (!held.moved && Math.hypot(...moved) <= CLICK_SLOP) return;
    held.moved = true;
    if (Math.hypot(...moved) === 0) return;
    const { transfer } = recipe;
    if (shifting && transfer) {
      const by = moved[1] * (transfer.relative ? PER_CENT : HU);
      const stops = transfer.stops.map((stop) => ({ ...stop, value: Number((stop.value + by).toFixed(1)) }));
      return changeRecipe(at, { ...recipe, transfer: { ...transfer, stops } });
    }
    const [dx, dy] = unturned(moved, at.view);
    const start = orientationAt(recipe, index);
    const axis = unit(added(scaled(columnDirection(start), dx), scaled(rowDirection(start), -dy)));
    changeRecipe(
      at,
      { ...recipe, orientation: tidied(rotatedOrientation(start, axis, Math.hypot(dx, dy) * RADIANS)) },
      0,
    );
  },
  release(at) {
    if (held && !held.moved) goToSeen(at);
    held = undefined;
  },
  cancel: () => (held = undefined),
  cursor: (at) => (held ? 'grabbing' : recipeAt(at) && 'grab'),
};
