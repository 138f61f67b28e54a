import type { Point, Shape } from '../../imaging/drawing';
import { added, scaled, type Vector } from '../../imaging/geometry';
import { minus, toPlane } from '../../imaging/planes';
import { ellipsoidIn, holds, meanOf, pathIn, type Section } from '../../imaging/sections';
import { dcm, local, sameCode } from './code';
import type { ContentItem, Coordinates, Reference, StructuredReport } from './read';

/** A place that a report points to, with what the report says of it. */
export interface Mark extends Coordinates {
  /** The positions of the items that give these coordinates. */
  items: string[];
  /** The images that it is selected from. One in the patient has none. */
  images: Reference[];
  lines: string[];
  trackingUid: string | undefined;
}

const TRACKING_NAME = dcm('112039', 'Tracking Identifier');
const TRACKING_UID = dcm('112040', 'Tracking Unique Identifier');
/** Where the tracking UID is a lesion's, this is that of the markup that measured it. */
export const MEASUREMENT_UID = local('MEASUREMENT', 'Measurement UID');
const FINDING = dcm('121071', 'Finding');
const DERIVATION = dcm('121401', 'Derivation');
const MOST_LINES = 4;
const LONGEST_LINE = 48;
const ELLIPSE_SIDES = 64;

/** The least and most points of each graphic type. POLYGON is not defined on images, but is written there. */
const POINTS: Record<string, [number, number]> = {
  POINT: [1, Infinity],
  MULTIPOINT: [1, Infinity],
  POLYLINE: [1, Infinity],
  POLYGON: [3, Infinity],
  CIRCLE: [2, 2],
  ELLIPSE: [4, 4],
  ELLIPSOID: [6, 6],
};

function isSound({ type, data, frameOfReference }: Coordinates): boolean {
  const inPatient = frameOfReference !== undefined;
  if (!Object.hasOwn(POINTS, type) || type === (inPatient ? 'CIRCLE' : 'ELLIPSOID')) return false;
  const [[least, most], count] = [POINTS[type]!, data.length / (inPatient ? 3 : 2)];
  return (
    Number.isInteger(count) && count >= least && count <= most && data.every((value) => Math.abs(value) < 1e7)
  );
}

const childNamed = ({ children }: ContentItem, name: typeof FINDING): ContentItem | undefined =>
  children.find((child) => sameCode(child.name, name));

function numberLine(item: ContentItem): string {
  const name = childNamed(item, DERIVATION)?.text ?? item.name?.meaning;
  const value = item.text.replace(/^-?\d+\.\d{3,}\b/, (digits) =>
    String(Number(Math.abs(Number(digits)) >= 1 ? Number(digits).toFixed(2) : Number(digits).toPrecision(3))),
  );
  return [name, value].filter(Boolean).join(' ');
}

/** A number must not be cut short, so a long line loses its middle. */
function shortened(text: string): string {
  const line = text.replace(/\s+/g, ' ').trim();
  return line.length > LONGEST_LINE ? `${line.slice(0, 23)}…${line.slice(-24)}` : line;
}

/** The numbers that were measured on each of an item's coordinates. */
function numbersOf(
  parent: ContentItem,
  places: ContentItem[],
  { root, items }: StructuredReport,
): Map<ContentItem, ContentItem[]> {
  const numbers = new Map(places.map((place) => [place, parent.type === 'NUM' ? [parent] : []]));
  for (const number of parent.children.filter(({ type }) => type === 'NUM')) {
    const named = number.children
      .map((one) => items.get(one.target ?? one.id))
      .filter((one) => one?.coordinates);
    // One that names no source is of the only region beside it. Beside several, nothing says of which.
    const sources = named.length === 0 && places.length === 1 && parent !== root ? places : named;
    for (const source of sources) numbers.get(source!)?.push(number);
  }
  return numbers;
}

/** All of a report's coordinates that make a figure and name a place. Items that give the same ones make one mark. */
export function marksOf(report: StructuredReport): Mark[] {
  const marks = new Map<string, Mark>();
  const visit = (
    parent: ContentItem,
    outer: { name?: string | undefined; uid?: string | undefined },
  ): void => {
    const named = childNamed(parent, TRACKING_NAME)?.text || childNamed(parent, FINDING)?.text;
    const group = {
      name:
        (parent === report.root ? undefined : named) || (parent.type === 'CODE' ? parent.text : outer.name),
      uid: (childNamed(parent, MEASUREMENT_UID) ?? childNamed(parent, TRACKING_UID))?.text ?? outer.uid,
    };
    const places = parent.children.filter(({ coordinates }) => coordinates);
    for (const [item, numbers] of places.length > 0 ? numbersOf(parent, places, report) : []) {
      const coordinates = item.coordinates!;
      const images = item.children.flatMap((one) => report.items.get(one.target ?? one.id)?.reference ?? []);
      if (!isSound(coordinates) || !(coordinates.frameOfReference ?? images.length)) continue;
      const key = JSON.stringify([coordinates, images.map(({ uid, frames }) => [uid, frames])]);
      const mark = marks.get(key) ?? { ...coordinates, items: [], images, lines: [], trackingUid: group.uid };
      const name = group.name || (numbers.length === 0 && (item.name ?? parent.name)?.meaning) || '';
      const lines = [name, ...numbers.slice(0, MOST_LINES).map(numberLine)].map(shortened).filter(Boolean);
      mark.items.push(item.id);
      mark.lines = [...new Set([...mark.lines, ...lines])].slice(0, MOST_LINES);
      marks.set(key, mark);
    }
    for (const child of parent.children) visit(child, group);
  };
  visit(report.root, {});
  return [...marks.values()];
}

export const pointsOf = ({ data }: Mark): Point[] =>
  Array.from({ length: data.length / 2 }, (_, i) => [data[2 * i]!, data[2 * i + 1]!]);

export const patientPointsOf = ({ data }: Mark): Vector[] =>
  Array.from({ length: data.length / 3 }, (_, i) => data.slice(3 * i, 3 * i + 3) as Vector);

const dot = (at: Point): Shape => ({ kind: 'point', space: 'image', at });

/** A mark on an image that it is selected from. A circle is round in pixels, as PS3.3 C.18.6.1.2 has it. */
export function shapesOnImage(mark: Mark): Shape[] {
  const points = pointsOf(mark);
  if (mark.type.endsWith('POINT') || points.length === 1) return points.map(dot);
  if (mark.type === 'ELLIPSE')
    return [{ kind: 'ellipse', space: 'image', points: points as [Point, Point, Point, Point] }];
  if (mark.type !== 'CIRCLE')
    return [
      {
        kind: 'polyline',
        space: 'image',
        points: mark.type === 'POLYGON' ? [...points, points[0]!] : points,
      },
    ];
  const [[x, y], edge] = points as [Point, Point];
  const radius = Math.hypot(edge[0] - x, edge[1] - y);
  // prettier-ignore
  return [{ kind: 'ellipse', space: 'image', points: [[x - radius, y], [x + radius, y], [x, y - radius], [x, y + radius]] }];
}

/** What a slice of its frame of reference shows of a mark in the patient. */
export function shapesInSection(mark: Mark, section: Section): Shape[] {
  const points = patientPointsOf(mark);
  if (mark.type.endsWith('POINT') || points.length === 1)
    return points.filter((point) => holds(section, point)).map((point) => dot(toPlane(section.plane, point)));
  if (mark.type.startsWith('POLY'))
    return pathIn(section, mark.type === 'POLYGON' ? [...points, points[0]!] : points);
  const centre = meanOf(points);
  const half = (axis: number): Vector => scaled(minus(points[2 * axis + 1]!, points[2 * axis]!), 0.5);
  if (mark.type === 'ELLIPSOID')
    return [ellipsoidIn(section, centre, [half(0), half(1), half(2)]) ?? []].flat();
  const path = Array.from({ length: ELLIPSE_SIDES + 1 }, (_, i) => {
    const angle = (2 * Math.PI * i) / ELLIPSE_SIDES;
    return added(centre, added(scaled(half(0), Math.cos(angle)), scaled(half(1), Math.sin(angle))));
  });
  return pathIn(section, path);
}
