import type { Frame } from './frame';
import { columnDirection, rowDirection, type Vector } from './geometry';
import { tilted } from './turning';

/** The side of the patient at each edge, such as `L` or `AF`. Empty where the file does not say. */
export interface EdgeLetters {
  left: string;
  right: string;
  top: string;
  bottom: string;
}

/** As in a presentation state: the rotation comes first, then the flips, which act on the screen's axes. */
export interface ViewTransform {
  /** Degrees clockwise. An image that has only letters goes by the nearest quarter turn. */
  rotation?: number;
  flipHorizontal?: boolean;
  flipVertical?: boolean;
}

type Pair = readonly [negative: string, positive: string];

// PS3.3 C.7.6.1.1.1. The first three pairs are the x, y and z axes; a quadruped's are those of its trunk.
const BIPED: readonly Pair[] = [
  ['R', 'L'],
  ['A', 'P'],
  ['F', 'H'],
];
const QUADRUPED: readonly Pair[] = [
  ['RT', 'LE'],
  ['V', 'D'],
  ['CD', 'CR'],
  ['M', 'L'],
  ['PR', 'DI'],
  ['R', 'CD'],
  ['PL', 'D'],
  ['PA', 'D'],
];

/** A direction within about 10 degrees of an axis gets that axis's letter alone. */
const LEAST_COMPONENT = 0.17;

/** The letters of a unit direction, the strongest first. */
export function directionLetters(direction: Vector, quadruped = false): string {
  return direction
    .map((component, axis) => ({
      size: Math.abs(component),
      letter: (quadruped ? QUADRUPED : BIPED)[axis]![component < 0 ? 0 : 1],
    }))
    .filter(({ size }) => size > LEAST_COMPONENT)
    .sort((a, b) => b.size - a.size)
    .map(({ letter }) => letter)
    .join('');
}

/** The letters of an edge and of the one opposite, or nothing if they are not the standard's. */
function withOpposite(letters: string, quadruped: boolean): [string, string] {
  const parts = letters.match(quadruped ? /RT|LE|CD|CR|PR|DI|PL|PA|./g : /./g) ?? [];
  const opposites = parts.map((part) =>
    (quadruped ? QUADRUPED : BIPED).find((pair) => pair.includes(part))?.find((one) => one !== part),
  );
  return parts.length > 3 || opposites.includes(undefined) ? ['', ''] : [letters, opposites.join('')];
}

export function edgeLetters(
  frame: Pick<Frame, 'orientation' | 'patientOrientation' | 'quadruped'>,
  { rotation = 0, flipHorizontal, flipVertical }: ViewTransform = {},
): EdgeLetters {
  const { orientation, quadruped = false } = frame;
  const quarters = Math.round(rotation / 90);
  const along = (towards: [number, number]): string => {
    const [x, y] = tilted(towards, 90 * quarters - rotation);
    const [row, column] = [rowDirection(orientation!), columnDirection(orientation!)];
    return directionLetters(row.map((part, axis) => x * part + y * column[axis]!) as Vector, quadruped);
  };
  const [across, down] = orientation ? [along([1, 0]), along([0, 1])] : (frame.patientOrientation ?? []);
  let [right, left] = withOpposite(across?.toUpperCase() ?? '', quadruped);
  let [bottom, top] = withOpposite(down?.toUpperCase() ?? '', quadruped);
  for (let turns = quarters & 3; turns > 0; turns--) [right, bottom, left, top] = [top, right, bottom, left];
  if (flipHorizontal) [left, right] = [right, left];
  if (flipVertical) [top, bottom] = [bottom, top];
  return { left, right, top, bottom };
}
