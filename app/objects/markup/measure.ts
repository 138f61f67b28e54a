import type { Point } from '../../imaging/drawing';
import type { Frame } from '../../imaging/frame';
import { cornersOf, ellipseIn, polygon, type Figure } from '../../imaging/regions';
import { probe, statisticsIn, unitOf } from '../../imaging/values';
import type { Markup } from './markup';
import { measureSphere, withUptake, type Pet } from './measure-pet';
import { measureOnTrace } from './measure-trace';
import type { QuantityName, Quantity, Measurement } from './quantities';
import { lengthAlong, rulerFor, type Ruler } from './ruler';

/** The figure that a markup encloses, if it does. */
export function figureOf({ kind, points, closed }: Markup): Figure | undefined {
  if (kind === 'rectangle') return polygon(cornersOf(points[0]!, points[1]!));
  if (kind === 'ellipse') return ellipseIn(points[0]!, points[1]!);
  return kind === 'freeform' && closed && points.length > 2 ? polygon(points) : undefined;
}

/** Even with no scale, a pixel's shape is known, and angles and ratios depend on it. */
const shapeOf = (frame: Frame, ruler: Ruler): Pick<Ruler, 'across' | 'down'> =>
  ruler.unit === 'mm' ? ruler : { across: 1, down: frame.aspectRatio };

const cross = (a: Point, b: Point): number => a[0] * b[1] - a[1] * b[0];
const degreesBetween = (a: Point, b: Point): number =>
  (Math.atan2(Math.abs(cross(a, b)), a[0] * b[0] + a[1] * b[1]) * 180) / Math.PI;

function angleOf(
  { kind, points }: Markup,
  { across, down }: Pick<Ruler, 'across' | 'down'>,
): number | undefined {
  const vector = (from: number, to: number): Point => [
    (points[to]![0] - points[from]![0]) * across,
    (points[to]![1] - points[from]![1]) * down,
  ];
  const [first, second] = kind === 'angle' ? [vector(1, 0), vector(1, 2)] : [vector(0, 1), vector(2, 3)];
  if (Math.hypot(...first) === 0 || Math.hypot(...second) === 0) return undefined;
  const angle = degreesBetween(first, second);
  if (kind === 'angle') return angle;
  // Both end plates are taken as crossing the spine in the same sense, however they were drawn. A curve can pass 90°.
  const spine: Point = [vector(0, 2)[0] + vector(1, 3)[0], vector(0, 2)[1] + vector(1, 3)[1]];
  const crossesSpine = (line: Point): boolean => Math.abs(degreesBetween(spine, line) - 90) < 70;
  if (!crossesSpine(first) || !crossesSpine(second)) return Math.min(angle, 180 - angle);
  return cross(spine, first) * cross(spine, second) > 0 ? angle : 180 - angle;
}

const suvNote = ({ suv }: Frame): { note?: string } =>
  suv && 'missing' in suv ? { note: `No SUV. ${suv.missing}` } : {};

function measureProbe(frame: Frame, point: Point): Measurement {
  const found = probe(frame, point);
  if (found.kind === 'outside') return { quantities: [], note: 'Outside the image' };
  if (found.kind === 'colour')
    return {
      quantities: (['red', 'green', 'blue'] as const).map((name, i) => ({
        name,
        value: found.value[i]!,
        unit: '',
      })),
    };
  if (found.kind === 'unmapped') return { quantities: [], note: 'The file gives this pixel no value' };
  if (found.kind === 'padding') return { quantities: [], note: 'Outside the scanned field' };
  return { quantities: [{ name: 'value', value: found.value, unit: unitOf(frame) }], ...suvNote(frame) };
}

function measureFigure(
  frame: Frame,
  figure: Figure,
  { across, down, unit, calibration }: Ruler,
): Measurement {
  const area: Quantity = { name: 'area', value: figure.area() * across * down, unit: `${unit}²` };
  const statistics = statisticsIn(frame, figure);
  if (!statistics) return { quantities: [area], calibration };
  const { mean, deviation, min, max, count } = statistics;
  const values = Object.entries({ mean, deviation, minimum: min, maximum: max }).map(([name, value]) => ({
    name: name as QuantityName,
    value,
    unit: unitOf(frame),
  }));
  return {
    quantities: [area, ...values, { name: 'pixels', value: count, unit: '' }],
    calibration,
    ...suvNote(frame),
  };
}

/** `calibration` is the image's manual calibration line, if it has one: see `calibrationOf`. */
export function measure(markup: Markup, frame: Frame, calibration?: Markup, pet?: Pet): Measurement {
  const { kind, points } = markup;
  const ruler = rulerFor(frame, points, kind === 'calibration' ? markup : calibration);
  const figure = figureOf(markup);
  if (figure) return measureFigure(frame, figure, ruler);
  const onTrace = kind === 'length' && ruler.calibration === 'none' && measureOnTrace(frame, points);
  if (onTrace) return onTrace;
  const length = (name: QuantityName, path: readonly Point[]): Quantity => ({
    name,
    value: lengthAlong(path, ruler),
    unit: ruler.unit,
  });

  switch (kind) {
    case 'length':
    case 'profile':
    case 'freeform':
    case 'calibration':
      return { quantities: [length('length', points)], calibration: ruler.calibration };
    case 'ratio': {
      const [first, second] = [points.slice(0, 2), points.slice(2)];
      const ratio = lengthAlong(first, shapeOf(frame, ruler)) / lengthAlong(second, shapeOf(frame, ruler));
      const quantities = [length('length', first), length('second length', second)];
      return {
        quantities: Number.isFinite(ratio)
          ? [...quantities, { name: 'ratio', value: ratio, unit: '' }]
          : quantities,
        calibration: ruler.calibration,
      };
    }
    case 'angle':
    case 'cobb': {
      const value = angleOf(markup, shapeOf(frame, ruler));
      if (value === undefined) return { quantities: [] };
      const acute = kind === 'cobb' &&
        value > 90 && { note: `The acute angle is ${(180 - value).toFixed(1)}°` };
      return { quantities: [{ name: 'angle', value, unit: '°' }], ...acute };
    }
    case 'probe': {
      const own = measureProbe(frame, points[0]!);
      return pet ? withUptake(own, points[0]!, pet) : own;
    }
    case 'sphere':
      return measureSphere(markup, frame, pet);
    default:
      return { quantities: [] };
  }
}
