import { tagInGroup, type Keyword } from '../../dicom/dictionary';
import type { Attributes, Value } from '../../dicom/write-data-set';
import type { Point, Shape, Space, Text } from '../../imaging/drawing';
import type { Overlay, Shutter, ShutterShape } from '../../imaging/frame';
import { fromPValue, toCieLab } from './colours';

/** More would not fit the 16-bit length of GraphicData. */
const MAX_POINTS = 8000;
const MAX_TEXT_LENGTH = 1024;

const unitsOf = (space: Space): string => (space === 'image' ? 'PIXEL' : 'DISPLAY');

function graphicObject(type: string, space: Space, points: readonly Point[], filled = false): Attributes {
  const [first, last] = [points[0]!, points.at(-1)!].map((point) => point.map(Math.fround).join());
  const closed = type === 'ELLIPSE' || (type !== 'POINT' && first === last);
  return {
    GraphicAnnotationUnits: unitsOf(space),
    GraphicDimensions: 2,
    NumberOfGraphicPoints: points.length,
    GraphicData: points.flat(),
    GraphicType: type,
    GraphicFilled: closed ? (filled ? 'Y' : 'N') : undefined,
  };
}

function graphicObjects(shape: Shape): Attributes[] {
  switch (shape.kind) {
    case 'text':
      return [];
    case 'point':
      return [graphicObject('POINT', shape.space, [shape.at])];
    case 'ellipse':
      return [graphicObject('ELLIPSE', shape.space, shape.points, shape.filled)];
    case 'polyline':
      return Array.from({ length: Math.ceil((shape.points.length - 1) / MAX_POINTS) }, (_, i) =>
        graphicObject(
          shape.interpolated ? 'INTERPOLATED' : 'POLYLINE',
          shape.space,
          shape.points.slice(i * MAX_POINTS, (i + 1) * MAX_POINTS + 1),
          shape.filled,
        ),
      );
  }
}

function textObject({ text, box, anchor }: Text): Attributes {
  const lines = text.split('\n').map((line) => line.replace(/\p{Cc}/gu, ' '));
  return {
    UnformattedTextValue: [...lines.join('\r\n')].slice(0, MAX_TEXT_LENGTH).join(''),
    ...(box && {
      BoundingBoxAnnotationUnits: unitsOf(box.space),
      BoundingBoxTopLeftHandCorner: box.topLeft,
      BoundingBoxBottomRightHandCorner: box.bottomRight,
      BoundingBoxTextHorizontalJustification: box.justify,
    }),
    ...(anchor && {
      AnchorPointAnnotationUnits: unitsOf(anchor.space),
      AnchorPoint: anchor.at,
      AnchorPointVisibility: anchor.visible ? 'Y' : 'N',
    }),
  };
}

/** The objects of an item of GraphicAnnotationSequence, or undefined if there are none. */
export function annotationObjects(shapes: readonly Shape[]): Attributes | undefined {
  const graphics = shapes.flatMap(graphicObjects);
  const texts = shapes.flatMap((shape) =>
    shape.kind === 'text' && shape.text.trim() ? [textObject(shape)] : [],
  );
  if (graphics.length + texts.length === 0) return undefined;
  return {
    GraphicObjectSequence: graphics.length > 0 ? graphics : undefined,
    TextObjectSequence: texts.length > 0 ? texts : undefined,
  };
}

export function overlayPlane({ group, rows, columns, top, left, bits }: Overlay): Attributes {
  const data = new Uint8Array(Math.ceil((rows * columns) / 16) * 2);
  data.set(bits.subarray(0, data.length));
  const values: [Keyword, Value][] = [
    ['OverlayRows', rows],
    ['OverlayColumns', columns],
    ['OverlayType', 'G'],
    ['OverlayOrigin', [top + 1, left + 1]],
    ['OverlayBitsAllocated', 1],
    ['OverlayBitPosition', 0],
    ['OverlayData', { vr: 'OW', value: data }],
  ];
  return Object.fromEntries(values.map(([keyword, value]) => [tagInGroup(keyword, group), value]));
}

const SHAPE_NAMES = { rectangle: 'RECTANGULAR', circle: 'CIRCULAR', polygon: 'POLYGONAL', bitmap: 'BITMAP' };

const fromOne = (value: number): number => Math.round(value) + 1;

function shutterShape(shape: ShutterShape): Attributes {
  switch (shape.kind) {
    case 'rectangle':
      return {
        ShutterLeftVerticalEdge: fromOne(shape.left),
        ShutterRightVerticalEdge: fromOne(shape.right),
        ShutterUpperHorizontalEdge: fromOne(shape.top),
        ShutterLowerHorizontalEdge: fromOne(shape.bottom),
      };
    case 'circle':
      return {
        CenterOfCircularShutter: [shape.y, shape.x].map(fromOne),
        RadiusOfCircularShutter: Math.round(shape.radius),
      };
    case 'polygon':
      return { VerticesOfThePolygonalShutter: shape.vertices.flatMap(([x, y]) => [y, x].map(fromOne)) };
    case 'bitmap':
      return { ShutterOverlayGroup: shape.overlay.group, ...overlayPlane(shape.overlay) };
  }
}

/** Of a shutter that `writableShutter` has given. */
export function shutterModule({ shapes, value, colour }: Shutter, inColour: boolean): Attributes {
  const pValue = Math.round(value * 0xffff);
  return Object.assign(
    {
      ShutterShape: shapes.map(({ kind }) => SHAPE_NAMES[kind]),
      ShutterPresentationValue: pValue,
      ShutterPresentationColorCIELabValue: inColour ? toCieLab(colour ?? fromPValue(pValue)!) : undefined,
    },
    ...shapes.map(shutterShape),
  ) as Attributes;
}
