import type { Rotation, Spatial } from './spatial';

type Direction = [x: number, y: number];

/** Where a direction of the image points on the screen. */
export function turned([x, y]: Direction, { rotation = 0, flip }: Partial<Spatial>): Direction {
  for (let done = 0; done < rotation; done += 90) [x, y] = [0 - y, x];
  return [flip ? 0 - x : x, y];
}

/** Where a direction of the screen points in the image. */
export function unturned([x, y]: Direction, spatial: Partial<Spatial>): Direction {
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
