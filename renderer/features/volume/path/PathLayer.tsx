import type { ReactElement } from 'react';
import type { Vector } from '#app/imaging/geometry';
import { isInSlice, toPlane } from '#app/imaging/planes';
import { stationsOf } from '#app/volume/curved';
import { pointOnRendering } from '#app/volume/depth';
import { smoothed } from '#app/volume/path';
import { planeAt, planesOf } from '#app/view/space';
import type { Point } from '#app/view/transform';
import type { Displayed } from '../../../viewer/displayed';
import { useViewer } from '../../../viewer/store';
import { ofKind, useVolumeCells } from '../cells';
import { useSketch } from './path';
import { isFlat, isNear, pathOn, sectionOn } from './path-tool';

export const PATH_COLOUR = '#5ee6a8';

/** Where a point of the patient is seen on a slice, a plane or a rendering. */
export function seenOnCanvas(shown: Displayed, point: Vector): Point {
  const recipe = shown.stack.derived?.recipe;
  return shown.transform.toCanvas(
    recipe?.kind === 'rendering'
      ? pointOnRendering(recipe, shown.index, point)
      : toPlane(planeAt(shown)!, point),
  );
}

/**
 * On a slice, plane or rendering, the path as seen through it, with the points that lie in the image filled. On the
 * curved view, the cross-section.
 */
export function PathLayer(shown: Displayed): ReactElement | undefined {
  const { tabId, stack, index, size } = shown;
  const cells = useVolumeCells(tabId);
  const wanted = useViewer((state) => state.referenceLines);
  const sketch = useSketch((state) => state.sketch);
  const drawn =
    sketch?.begun.tabId === tabId && sketch.begun.base.id === stack.derived?.base.id
      ? sketch.points
      : undefined;
  const made = wanted ? pathOn(shown, cells) : [];
  const flat = isFlat(shown);
  const points =
    flat || stack.derived?.recipe.kind === 'rendering' ? (drawn ?? made[0]?.recipe.path) : undefined;
  const section = wanted ? sectionOn(shown, cells) : undefined;
  if (!points && !section) return undefined;

  const pixel = devicePixelRatio;
  const onCanvas = (point: Vector): Point => seenOnCanvas(shown, point);
  const cut = drawn ? undefined : ofKind(made, 'sections')[0];
  const [cutX, cutY] = (points && cut && onCanvas(stationsOf(cut.recipe)[cut.index]!.point)) ?? [];
  return (
    <svg viewBox={`0 0 ${size.width} ${size.height}`} preserveAspectRatio="none" fill="none" aria-hidden>
      <g className="path" stroke={PATH_COLOUR} strokeWidth={pixel}>
        <polyline points={(section?.ends ?? smoothed(points!).map(onCanvas)).join(' ')} />
        {points?.map((point, i) => {
          if (!flat || !(drawn ?? isNear(shown, point))) return undefined;
          const [x, y] = onCanvas(point);
          const here = isInSlice(planesOf(stack), index, point);
          return <circle key={i} cx={x} cy={y} r={3.5 * pixel} fill={here ? PATH_COLOUR : 'none'} />;
        })}
        {cutX !== undefined && <circle cx={cutX} cy={cutY} r={8 * pixel} strokeDasharray={2 * pixel} />}
      </g>
    </svg>
  );
}
