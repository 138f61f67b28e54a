import type { Point } from '../../imaging/drawing';
import type { Calibration, Frame } from '../../imaging/frame';
import { scaleAt } from '../../imaging/scale';
import { sameOrigin, type ImageName } from '../../volume/image-name';

export type LengthBasis = Calibration | 'manual' | 'none';

export const basisLabels: Record<LengthBasis, string> = {
  calibrated: 'calibrated',
  unverified: 'magnification unknown',
  region: 'ultrasound region',
  estimated: 'estimated',
  detector: 'at the detector',
  scanned: 'on the scanned original',
  curved: 'on the straightened surface',
  projected: 'in projection',
  manual: 'manual calibration',
  none: 'uncalibrated',
};

/** How pixels become lengths, for one measurement. */
export interface Ruler {
  calibration: LengthBasis;
  unit: 'mm' | 'px';
  /** A pixel's width and height in that unit. */
  across: number;
  down: number;
}

/** The fields of a markup that a calibration is read from. */
interface CalibrationLine {
  kind: string;
  image: ImageName;
  points: readonly Point[];
  millimetres?: number | undefined;
  createdAt: number;
}

/** The latest calibration line of an image holds for all its frames. */
export function calibrationOf<Line extends CalibrationLine>(
  markups: readonly Line[],
  on: ImageName,
): Line | undefined {
  return markups
    .filter(({ kind, image, millimetres }) => kind === 'calibration' && millimetres && sameOrigin(image, on))
    .sort((a, b) => a.createdAt - b.createdAt)
    .at(-1);
}

export function rulerFor(
  frame: Pick<Frame, 'aspectRatio' | 'scale' | 'regions'>,
  points: readonly Point[],
  calibration?: CalibrationLine,
): Ruler {
  const [from, to] = calibration?.points ?? [];
  const drawn = from && to ? Math.hypot(to[0] - from[0], (to[1] - from[1]) * frame.aspectRatio) : 0;
  if (calibration?.millimetres && drawn > 0) {
    const across = calibration.millimetres / drawn;
    return { calibration: 'manual', unit: 'mm', across, down: across * frame.aspectRatio };
  }
  const scale = scaleAt(frame, points);
  return scale
    ? { calibration: scale.calibration, unit: 'mm', across: scale.columnSpacing, down: scale.rowSpacing }
    : { calibration: 'none', unit: 'px', across: 1, down: 1 };
}

export function lengthAlong(
  points: readonly Point[],
  { across, down }: Pick<Ruler, 'across' | 'down'>,
): number {
  return points
    .slice(1)
    .reduce(
      (sum, [x, y], i) => sum + Math.hypot((x - points[i]![0]) * across, (y - points[i]![1]) * down),
      0,
    );
}
