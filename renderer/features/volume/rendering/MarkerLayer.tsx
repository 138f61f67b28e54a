import type { ReactElement } from 'react';
import {
  columnDirection,
  cross,
  dot,
  normalOf,
  rowDirection,
  scaled,
  type Vector,
} from '#app/imaging/geometry';
import { directionLetters } from '#app/imaging/orientation';
import { turned } from '#app/imaging/turning';
import type { Point } from '#app/view/transform';
import type { Displayed } from '../../../viewer/displayed';

/** In CSS pixels: half the cube's side, and where it stands from the lower left corner, clear of the text. */
const [HALF, LEFT, BOTTOM] = [17, 44, 104];

/** Each face's outward direction, and the way down its letter. */
const FACES: [Vector, Vector][] = [
  [
    [1, 0, 0],
    [0, 0, -1],
  ],
  [
    [-1, 0, 0],
    [0, 0, -1],
  ],
  [
    [0, 1, 0],
    [0, 0, -1],
  ],
  [
    [0, -1, 0],
    [0, 0, -1],
  ],
  [
    [0, 0, 1],
    [0, 1, 0],
  ],
  [
    [0, 0, -1],
    [0, 1, 0],
  ],
];

/** A cube that turns with a rendering. Each face names the side of the patient that it looks to. */
export function MarkerLayer({ stack, frame, view, size }: Displayed): ReactElement | undefined {
  const { orientation, quadruped } = frame;
  if (stack.derived?.recipe.kind !== 'rendering' || !orientation) return undefined;
  const pixel = devicePixelRatio;
  const onScreen = (vector: Vector): Point =>
    turned([dot(vector, rowDirection(orientation)), dot(vector, columnDirection(orientation))], view);
  return (
    <svg viewBox={`0 0 ${size.width} ${size.height}`} preserveAspectRatio="none" aria-hidden>
      <g
        className="orientation-marker"
        transform={`translate(${LEFT * pixel} ${size.height - BOTTOM * pixel}) scale(${pixel})`}
      >
        {FACES.map(([outwards, down], i) => {
          const facing = -dot(outwards, normalOf(orientation));
          if (facing < 0.05) return undefined;
          // A letter must read forwards even when the view is flipped.
          const right = scaled(cross(outwards, down), view.flip ? -1 : 1);
          const matrix = [onScreen(right), onScreen(down), onScreen(scaled(outwards, HALF))].flat();
          return (
            <g key={i} transform={`matrix(${matrix.join(' ')})`}>
              <rect
                x={-HALF}
                y={-HALF}
                width={2 * HALF}
                height={2 * HALF}
                fill={`hsl(208 40% ${18 + 16 * facing}%)`}
                stroke="#9cc7ee"
              />
              <text
                y={7}
                fill="#fff"
                fontSize={19}
                fontFamily="sans-serif"
                fontWeight={600}
                textAnchor="middle"
              >
                {directionLetters(outwards, quadruped)}
              </text>
            </g>
          );
        })}
      </g>
    </svg>
  );
}
