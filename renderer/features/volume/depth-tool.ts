import { toPatient } from '#app/imaging/planes';
import { planeAt, spaceOf } from '#app/view/space';
import { pointInRendering, pointInSlab } from '#app/volume/depth';
import { volumes } from '../../pixels/frames';
import type { PointerAt, PointerTool } from '../../viewer/extensions';
import { goToPoint } from '../../viewer/positions';

/** Takes the other viewports to what is seen at the pointer on a rendering or a slab. */
export function goToSeen(at: PointerAt): void {
  const { recipe, base } = at.stack.derived ?? {};
  const volume = base && volumes.peek(base)?.volume;
  const plane = planeAt(at);
  if (!recipe || !volume) return;
  const point =
    recipe.kind === 'rendering'
      ? pointInRendering(volume, recipe, at.index, at.point)
      : plane && recipe.slab && pointInSlab(volume, toPatient(plane, at.point), plane.normal, recipe.slab);
  if (point) goToPoint(at, { space: spaceOf(at), point });
}

function hasDepth({ stack, tool }: PointerAt): boolean {
  const recipe = stack.derived?.recipe;
  return tool === 'cursor' && (recipe?.kind === 'rendering' || (recipe?.kind === 'planes' && !!recipe.slab));
}

/** The 3D cursor, on pictures that gather a depth into each pixel. */
export const depthTool: PointerTool = {
  press(at) {
    if (hasDepth(at)) goToSeen(at);
    return hasDepth(at);
  },
  move: (at, claimed) => claimed && goToSeen(at),
};
