import { counted } from '../../base/counted';
import type { DataSet } from '../../dicom/data-set';
import type { Colour, Point, Shape } from '../../imaging/drawing';
import type { CadReport, Finding, Graphic } from './read-cad';

const COLOUR: Colour = [90, 230, 255];

/** The images whose marks fit this one: itself, and those that it was derived from with every pixel left in place. */
export function markedUids(image: DataSet): string[] {
  const sources = image
    .items('SourceImageSequence')
    .filter((item) => item.string('SpatialLocationsPreserved') === 'YES');
  return [image.string('SOPInstanceUID'), ...sources.map((item) => item.string('ReferencedSOPInstanceUID'))];
}

export interface CadResult {
  findings: Finding[];
  outcome: string;
  algorithms: string;
  /** Both, as one line. */
  status: string;
}

/** What reports say of one frame. Without an operating point, each report's recommended one counts. */
export function resultFor(
  reports: readonly CadReport[],
  uids: readonly string[],
  frame: number,
  operatingPoint?: number,
): CadResult {
  const isHere = ({ imageUid }: Finding): boolean => uids.includes(imageUid);
  const has = (images: Set<string>): boolean => uids.some((uid) => images.has(uid));
  const relevant = reports.filter(
    (report) => has(report.succeeded) || has(report.failed) || report.findings.some(isHere),
  );
  const algorithms = [...new Set(relevant.flatMap((report) => report.algorithms))].join(', ');
  const result = (findings: Finding[], words: string): CadResult => {
    const outcome = `CAD: ${words}`;
    return { findings, outcome, algorithms, status: outcome + (algorithms && ` · ${algorithms}`) };
  };
  if (relevant.length === 0) return result([], 'this image was not analysed');

  const onImage = relevant.flatMap((report) =>
    report.findings.filter(
      (one) => isHere(one) && one.operatingPoint <= (operatingPoint ?? report.recommendedOperatingPoint),
    ),
  );
  const findings = onImage.filter(({ frames }) => frames.length === 0 || frames.includes(frame));
  const elsewhere = onImage.length - findings.length;
  const optional = relevant.flatMap((report) => report.findings.filter(isHere)).length - onImage.length;
  const unplaced = relevant.reduce((sum, report) => sum + report.unplaced, 0);
  const failed = relevant.some((report) => has(report.failed));
  const failedWholly =
    failed && onImage.length + optional === 0 && !relevant.some((report) => has(report.succeeded));
  const clear = !failed && onImage.length + optional + unplaced === 0;
  const parts = [
    failedWholly ? 'analysis failed' : clear ? 'no findings' : counted(findings.length, 'mark'),
    elsewhere > 0 && `${elsewhere} on other frames`,
    optional > 0 && `${optional} optional not shown`,
    unplaced > 0 && `${counted(unplaced, 'finding')} of the report cannot be placed`,
    failed && !failedWholly && 'part of the analysis failed',
  ];
  return result(findings, parts.filter(Boolean).join(', '));
}

function oval([x, y]: Point, [across, down]: Point, space: 'image' | 'display'): Shape {
  // prettier-ignore
  return { kind: 'ellipse', space, points: [[x - across, y], [x + across, y], [x, y - down], [x, y + down]] };
}

function outlineShapes({ type, points }: Graphic): Shape[] {
  const [a, b, c, d] = points;
  if (type === 'POLYLINE') return [{ kind: 'polyline', space: 'image', points }];
  if (type === 'ELLIPSE' && a && b && c && d)
    return [{ kind: 'ellipse', space: 'image', points: [a, b, c, d] }];
  if (type !== 'CIRCLE' || !a || !b) return points.map((at) => ({ kind: 'point', space: 'image', at }));
  const radius = Math.hypot(b[0] - a[0], b[1] - a[1]);
  return [oval(a, [radius, radius], 'image')];
}

/** A symbol stays upright and of one size, so it is in display space, as are `toDisplay` and `radius` on each axis. */
export function markShapes(
  { kind, centre, outline }: Pick<Finding, 'kind' | 'centre'> & Partial<Pick<Finding, 'outline'>>,
  toDisplay: (point: Point) => Point,
  radius: Point,
): Shape[] {
  const [x, y] = toDisplay(centre);
  const spokes = (...sixths: number[]): Shape => ({
    kind: 'polyline',
    space: 'display',
    points: sixths.map((n) => [
      x + radius[0] * Math.sin((n * Math.PI) / 3),
      y - radius[1] * Math.cos((n * Math.PI) / 3),
    ]),
  });
  const symbol = {
    calcification: [spokes(0, 2, 4, 0)],
    mass: [spokes(0, 3), spokes(1, 4), spokes(2, 5)],
    other: [oval([x, y], radius, 'display')],
  }[kind];
  return [...(outline ? outlineShapes(outline) : []), ...symbol].map((shape) => ({
    ...shape,
    colour: COLOUR,
  }));
}
