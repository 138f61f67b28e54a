import type { ReactElement } from 'react';
import { areAlike, isInSlice, referenceLine, toPlane } from '#app/imaging/planes';
import { movedPlane } from '#app/imaging/rigid';
import { carried, routeBetween } from '#app/view/matches';
import { planeAt, planesOf, spaceOf } from '#app/view/space';
import { pointOnRendering } from '#app/volume/depth';
import type { Displayed } from './displayed';
import { currentPlace, tabState, useViewer } from './store';

/** Where the active viewport's slice cuts this one, and the 3D cursor. */
export function PositionLayer(shown: Displayed): ReactElement | undefined {
  const { tabId, cell, transform, size } = shown;
  const leader = useViewer((state) => {
    const tab = tabState(tabId, state);
    const place = state.referenceLines && tab.active !== cell ? currentPlace(tab) : undefined;
    // The planes of an MPR show one another by their crosshairs.
    return [place, shown].every((one) => one?.stack.derived?.recipe.kind === 'planes') ? undefined : place;
  });
  const cursor = useViewer((state) => tabState(tabId, state).cursor);
  const matches = useViewer((state) => tabState(tabId, state).matches);
  if (!leader && !cursor) return undefined;
  const [plane, recipe] = [planeAt(shown), shown.stack.derived?.recipe];

  const [cutting, route] = leader
    ? [planeAt(leader), routeBetween(spaceOf(leader), spaceOf(shown), matches)]
    : [];
  // Slices that lie alike in the scanner scroll together, however the anatomy is turned.
  const other = cutting && route && plane && !areAlike(cutting, plane) && movedPlane(route.rigid, cutting);
  const [from, to] = (other ? referenceLine(plane, other) : undefined)?.map(transform.toCanvas) ?? [];
  const point = cursor && carried(cursor.point, cursor.space, spaceOf(shown), matches);
  const onImage =
    point &&
    (recipe?.kind === 'rendering'
      ? pointOnRendering(recipe, shown.index, point)
      : plane && isInSlice(planesOf(shown.stack), shown.index, point) && toPlane(plane, point));
  const cross = onImage && transform.toCanvas(onImage);
  if (!from && !cross) return undefined;
  const unit = devicePixelRatio;
  return (
    <svg viewBox={`0 0 ${size.width} ${size.height}`} preserveAspectRatio="none" fill="none" aria-hidden>
      {from && to && (
        <line
          className="reference-line"
          x1={from[0]}
          y1={from[1]}
          x2={to[0]}
          y2={to[1]}
          stroke="#4cc2ff"
          strokeWidth={unit}
        />
      )}
      {cross && (
        <path
          className="cursor-3d"
          transform={`translate(${cross.join(' ')}) scale(${unit})`}
          d="M-16 0h11M5 0h11M0-16v11M0 5v11"
          stroke="#ffb020"
          strokeWidth={2}
        />
      )}
    </svg>
  );
}
