import type { Vector } from '#app/imaging/geometry';
import { toPatient } from '#app/imaging/planes';
import { planeAt, spaceOf } from '#app/view/space';
import { pointInRendering, pointInSlab } from '#app/volume/depth';
import { removalsOf } from '#app/volume/recipe';
import { volumes } from '../../pixels/frames';
import type { PointerAt, PointerTool } from '../../viewer/extensions';
import { goToPoint } from '../../viewer/positions';

/** What is seen at the pointer on a rendering or a slab. */
export function pointSeen(at: PointerAt): Vector | undefined {
  const { recipe, base } = at.stack.derived ?? {};
  const volume = base && recipe && volumes.peek(base, removalsOf(recipe))?.volume;
  const plane = planeAt(at);
  if (!recipe || !volume) return undefined;
  return recipe.kind === 'rendering'
    ? pointInRendering(volume, recipe, at.index, at.point)
    : plane && recipe.slab && pointInSlab(volume, toPatient(plane, at.point), plane.normal, recipe.slab);
}

/** Takes the other viewports there. */
export function goToSeen(at: PointerAt): void {
  const point = pointSeen(at);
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
