import { expect, test } from 'vitest';
import { parseFile } from '../../dicom/parse-file';
import { imageFile } from '../../imaging/testing/images';
import { codeSequence, dcm, local, ucum } from './code';
import { marksOf } from './marks';
import { readReport } from './read';
import { CONTAINER, contentItem, imageValue, textValue } from './write';

const item = (name, value, children) => contentItem('CONTAINS', name && local('X', name), value, children);
const image = item(undefined, imageValue({ sopClassUid: '1.2', uid: '2.25.5', frame: 3 }));
const place = (GraphicType, GraphicData, children = [image]) =>
  item('Region', { ValueType: 'SCOORD', GraphicType, GraphicData }, children);
const number = (name, NumericValue, children) =>
  item(
    name,
    {
      ValueType: 'NUM',
      MeasuredValueSequence: [{ NumericValue, MeasurementUnitsCodeSequence: codeSequence(ucum('mm', 'mm')) }],
    },
    children,
  );
const link = (...ReferencedContentItemIdentifier) => ({ ReferencedContentItemIdentifier });
const group = (...children) => item('Group', CONTAINER, children);
const marksIn = (...ContentSequence) =>
  marksOf(readReport(parseFile(imageFile([0], { ...CONTAINER, ContentSequence })).dataSet));

test('a region has the name and the numbers of its group, and its image may be named by reference', () => {
  const name = contentItem('HAS OBS CONTEXT', dcm('112039', 'Tracking Identifier'), textValue('Nodule 1'));
  const marks = marksIn(
    image,
    group(name, place('CIRCLE', [5, 5, 9, 5], [link(1, 1)]), number('Diameter', 8.12345)),
  );
  expect(marks).toMatchObject([
    { items: ['1.2.2'], images: [{ uid: '2.25.5', frames: [3] }], lines: ['Nodule 1', 'Diameter 8.12 mm'] },
  ]);
});

test('a number goes only with the coordinates that it was measured on', () => {
  const marks = marksIn(
    group(
      place('POLYLINE', [0, 0, 9, 0]),
      place('POLYLINE', [0, 0, 0, 4]),
      number('Short', 4, [link(1, 1, 2)]),
      number('Unplaced', 1),
      number('Long', 9, [place('POLYLINE', [0, 0, 9, 0])]),
    ),
  );
  expect(marks.map(({ lines }) => lines.at(-1))).toEqual(['Long 9 mm', 'Short 4 mm']);
  expect(marks.flatMap(({ lines }) => lines).join()).not.toContain('Unplaced');
});

test('coordinates that make no figure or name no place are left out', () => {
  expect(
    marksIn(
      place('CIRCLE', [1, 2]),
      place('POLYLINE', [1, 2, 3]),
      place('SPIRAL', [1, 2]),
      place('POINT', [1, 1e30]),
      place('POINT', [1, 2], []),
      item('Region', { ValueType: 'SCOORD3D', GraphicType: 'POINT', GraphicData: [1, 2, 3] }),
    ),
  ).toEqual([]);
});
