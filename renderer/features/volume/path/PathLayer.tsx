import type { ReactElement } from 'react';
import type { Vector } from '#app/imaging/geometry';
import { isInSlice, toPlane } from '#app/imaging/planes';
import { stationsOf } from '#app/volume/curved';
import { smoothed } from '#app/volume/path';
import { planeAt, planesOf } from '#app/view/space';
import type { Point } from '#app/view/transform';
import type { Displayed } from '../../../viewer/displayed';
import { useViewer } from '../../../viewer/store';
import { ofKind, useVolumeCells } from '../cells';
import { useSketch } from './path';
import { pathOn, sectionOn } from './path-tool';

const COLOUR = '#5ee6a8';

function Path(shown: Displayed): ReactElement | undefined {
  const { tabId, stack, index, transform, size } = shown;
  const cells = useVolumeCells(tabId);
  const wanted = useViewer((state) => state.referenceLines);
  const sketch = useSketch((state) => state.sketch);
  const drawn =
    sketch?.begun.tabId === tabId && sketch.begun.base.id === stack.derived!.base.id
      ? sketch.points
      : undefined;
  const made = wanted ? pathOn(shown, cells) : [];
  const points = stack.derived!.recipe.kind === 'planes' ? (drawn ?? made[0]?.recipe.path) : undefined;
  const section = wanted ? sectionOn(shown, cells) : undefined;
  if (!points && !section) return undefined;

  const pixel = devicePixelRatio;
  const onCanvas = (point: Vector): Point => transform.toCanvas(toPlane(planeAt(shown)!, point));
  const cut = drawn ? undefined : ofKind(made, 'sections')[0];
  const [cutX, cutY] = (points && cut && onCanvas(stationsOf(cut.recipe)[cut.index]!.point)) ?? [];
  return (
    <svg viewBox={`0 0 ${size.width} ${size.height}`} preserveAspectRatio="none" fill="none" aria-hidden>
      <g className="path" stroke={COLOUR} strokeWidth={pixel}>
        <polyline points={(section?.ends ?? smoothed(points!).map(onCanvas)).join(' ')} />
        {points?.map((point, i) => {
          const [x, y] = onCanvas(point);
          const here = isInSlice(planesOf(stack), index, point);
          return <circle key={i} cx={x} cy={y} r={3.5 * pixel} fill={here ? COLOUR : 'none'} />;
        })}
        {cutX !== undefined && <circle cx={cutX} cy={cutY} r={8 * pixel} strokeDasharray={2 * pixel} />}
      </g>
    </svg>
  );
}

/** On a plane, the path as seen through it, with the points in it filled. On the curved view, the cross-section. */
export const PathLayer = (shown: Displayed): ReactElement | undefined =>
  shown.stack.derived && <Path {...shown} />;
