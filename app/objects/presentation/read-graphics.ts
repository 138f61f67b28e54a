import type { DataSet } from '../../dicom/data-set';
import type { Keyword } from '../../dicom/dictionary';
import type { Point, Space, Text } from '../../imaging/drawing';
import { fromCieLab } from './colours';
import type { Graphic } from './state';

const MAX_COORDINATE = 1e7;
/** Ten times what the standard allows. */
const MAX_TEXT_LENGTH = 10_240;

/** Empty if any value is not a usable number. */
export function pointsIn(item: DataSet, key: Keyword): Point[] {
  const values = item.numbers(key);
  if (!values.every((value) => Math.abs(value) <= MAX_COORDINATE)) return [];
  return Array.from({ length: values.length >> 1 }, (_, i) => [values[2 * i]!, values[2 * i + 1]!]);
}

const spaceIn = (item: DataSet, key: Keyword): Space =>
  item.string(key) === 'DISPLAY' ? 'display' : 'image';

/** PS3.3 C.10.5.1.2. Undefined if it cannot be drawn. */
export function readGraphic(item: DataSet): Graphic | undefined {
  const points = pointsIn(item, 'GraphicData');
  const [a, b, c, d] = points;
  if (!a) return undefined;
  const style = item.item('LineStyleSequence');
  const common = {
    space: spaceIn(item, 'GraphicAnnotationUnits'),
    colour: style && fromCieLab(style.numbers('PatternOnColorCIELabValue')),
  };
  const filled = item.string('GraphicFilled') === 'Y';
  const type = item.string('GraphicType');
  switch (type) {
    case 'POINT':
      return { kind: 'point', ...common, at: a };
    case 'POLYLINE':
    case 'INTERPOLATED':
      if (!b) return { kind: 'point', ...common, at: a };
      return {
        kind: 'polyline',
        ...common,
        points,
        filled,
        interpolated: type === 'INTERPOLATED',
        dashed: style?.string('LineDashingStyle') === 'DASHED',
      };
    case 'CIRCLE':
      return b && { kind: 'circle', ...common, centre: a, edge: b, filled };
    case 'ELLIPSE':
      return b && c && d && { kind: 'ellipse', ...common, points: [a, b, c, d], filled };
    default:
      return undefined;
  }
}

/** PS3.3 C.10.5.1.1. Undefined if it has no place. */
export function readText(item: DataSet): Text | undefined {
  const [topLeft] = pointsIn(item, 'BoundingBoxTopLeftHandCorner');
  const [bottomRight] = pointsIn(item, 'BoundingBoxBottomRightHandCorner');
  const [at] = pointsIn(item, 'AnchorPoint');
  const justify = item.string('BoundingBoxTextHorizontalJustification');
  const style = item.item('TextStyleSequence');
  const text: Text = {
    kind: 'text',
    text: item
      .string('UnformattedTextValue')
      .slice(0, MAX_TEXT_LENGTH)
      .replace(/\r\n|\n\r|[\r\f]/g, '\n')
      .replace(/[^\P{Cc}\n]/gu, ' '),
    colour: style && fromCieLab(style.numbers('TextColorCIELabValue')),
  };
  if (topLeft && bottomRight) {
    text.box = {
      space: spaceIn(item, 'BoundingBoxAnnotationUnits'),
      topLeft,
      bottomRight,
      justify: justify === 'CENTER' || justify === 'RIGHT' ? justify : 'LEFT',
    };
  }
  if (at) {
    const visible = item.string('AnchorPointVisibility') === 'Y';
    text.anchor = { space: spaceIn(item, 'AnchorPointAnnotationUnits'), at, visible };
  }
  return text.box || text.anchor ? text : undefined;
}
