import type { Rotation, Spatial } from './spatial';

type Direction = [x: number, y: number];

/** `tilt` is in degrees clockwise on the screen, and comes last. */
export interface Turn extends Partial<Spatial> {
  tilt?: number | undefined;
}

export function tilted([x, y]: Direction, degrees = 0): Direction {
  if (degrees === 0) return [x, y];
  const [cos, sin] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
  return [x * cos - y * sin, x * sin + y * cos];
}

/** The degrees clockwise that, followed by the flip, give the same. */
export const angleOf = ({ rotation = 0, flip, tilt = 0 }: Turn): number => rotation + (flip ? -tilt : tilt);

/** Where a direction of the image points on the screen. */
export function turned([x, y]: Direction, { rotation = 0, flip, tilt }: Turn): Direction {
  for (let done = 0; done < rotation; done += 90) [x, y] = [0 - y, x];
  return tilted([flip ? 0 - x : x, y], tilt);
}

/** Where a direction of the screen points in the image. */
export function unturned([x, y]: Direction, spatial: Turn): Direction {
  const [[a, b], [c, d]] = [turned([1, 0], spatial), turned([0, 1], spatial)];
  return [a * x + b * y, c * x + d * y];
}

export const isSideways = ({ rotation = 0 }: Partial<Spatial>): boolean => rotation % 180 !== 0;

const plus = (rotation: Rotation, degrees: number): Rotation =>
  ((rotation + degrees + 360) % 360) as Rotation;

/** Each acts on what is on the screen, whatever was done before. */
export const turns = {
  clockwise: ({ rotation, flip }) => ({ rotation: plus(rotation, flip ? -90 : 90), flip }),
  anticlockwise: ({ rotation, flip }) => ({ rotation: plus(rotation, flip ? 90 : -90), flip }),
  horizontal: ({ rotation, flip }) => ({ rotation, flip: !flip }),
  vertical: ({ rotation, flip }) => ({ rotation: plus(rotation, 180), flip: !flip }),
} satisfies Record<string, (spatial: Spatial) => Spatial>;
