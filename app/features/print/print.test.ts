import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fillLine } from '../../base/bidi';
import { Composition } from '../../contract/print/film';
import { FilmSize, Preset } from '../../contract/print/printers';
import { transformOf } from '../../view/transform';
import { AS_FILED } from '../../view/view';
import { boxesOf } from './boxes';
import { fillCaption } from './captions';
import { filmOf } from './films';
import { framingOf } from './framing';
import { placeOnFilm } from './place-on-film';
import { annotationShapes } from './lettering';
import { sheetsOf } from './sheets';
import { trueSizeFinding } from './warnings';

const SEEDED = { seed: 6, numRuns: 150 };
const count = fc.integer({ min: 1, max: 8 });
const counts = fc.array(count, { minLength: 1, maxLength: 6 });
const layouts = fc.oneof(
  fc.tuple(count, count).map((pair) => `STANDARD\\${pair}`),
  counts.map((list) => `ROW\\${list}`),
  counts.map((list) => `COL\\${list}`),
  fc.constantFrom('SLIDE', 'SUPERSLIDE'),
);

test('boxes lie on the printable area and never overlap', () => {
  const presets = fc.record({
    layout: layouts,
    filmSize: fc.constantFrom(...FilmSize.options),
    orientation: fc.constantFrom('PORTRAIT', 'LANDSCAPE'),
  });
  const shared = (a, b) =>
    Math.max(0, Math.min(a.x + a.width, b.x + b.width) - Math.max(a.x, b.x)) *
    Math.max(0, Math.min(a.y + a.height, b.y + b.height) - Math.max(a.y, b.y));
  fc.assert(
    fc.property(presets, (fields) => {
      const preset = Preset.parse(fields);
      const [boxes, { printable }] = [boxesOf(preset), filmOf(preset)];
      return boxes.every(
        (box) =>
          Math.abs(shared(box, printable) - box.width * box.height) < 1e-6 &&
          boxes.every((other) => other === box || shared(box, other) === 0),
      );
    }),
    SEEDED,
  );
});

test('positions run along rows, but down the columns of COL', () => {
  const films = { A4: { width: 200, height: 240 } };
  const corners = (layout, more = {}) =>
    boxesOf(Preset.parse({ layout, filmSize: 'A4', films, gap: 0, ...more })).map(({ x, y }) =>
      [x - 5, y - 28.5].join(),
    );
  expect(corners('STANDARD\\2,3')).toEqual(['0,0', '100,0', '0,80', '100,80', '0,160', '100,160']);
  expect(corners('ROW\\1,2')).toEqual(['0,0', '0,120', '100,120']);
  expect(corners('COL\\2,1')).toEqual(['0,0', '0,120', '100,0']);
  const ownLayouts = [{ layout: 'CUSTOM\\4', boxes: [{ x: 0.5, y: 0.25, width: 0.5, height: 0.5 }] }];
  expect(corners('CUSTOM\\4', { ownLayouts })).toEqual(['100,60']);
});

test('every image is on one sheet, in order, and a sheet has one header, footer and marker', () => {
  const view = { ...AS_FILED, studyUid: '1', image: { uid: '2', frame: 1 } };
  const kinds = fc.array(fc.constantFrom('image', 'image', 'empty', 'break'), { maxLength: 40 });
  fc.assert(
    fc.property(kinds, layouts, fc.constantFrom('keep', 'close'), (list, layout, emptyCells) => {
      const cells = list.map((kind, i) =>
        kind === 'empty' ? null : { id: `${i}`, source: 's', view, newSheet: kind === 'break' },
      );
      const sheets = sheetsOf(
        Composition.parse({ cells, preset: { layout, emptyCells }, look: { trueSize: true } }),
      );
      const orders = sheets.map(({ boxes }) => boxes.flatMap(({ order }) => order ?? []));
      expect(orders.flat().map(({ cell }) => cell.id)).toEqual(cells.flatMap((cell) => cell?.id ?? []));
      for (const some of orders) {
        const bearing = (read) => some.filter(read).length;
        expect([
          bearing((one) => one.captions?.header),
          bearing((one) => one.captions?.footer),
          bearing((one) => one.marker),
        ]).toEqual([1, 1, 1]);
        expect(some.slice(1).some(({ cell }) => cell.newSheet)).toBe(false);
      }
    }),
    SEEDED,
  );
});

test('a point of the image lands where the transform says, however it is turned and zoomed', () => {
  const views = fc.record({
    rotation: fc.constantFrom(0, 90, 180, 270),
    flip: fc.boolean(),
    aspectRatio: fc.constantFrom(1, 0.7, 1.5),
    zoom: fc.double({ min: 0.5, max: 1, noNaN: true }),
    side: fc.integer({ min: 60, max: 200 }),
  });
  const [columns, rows] = [80, 60];
  const inSpot = (i) =>
    Math.abs((i % columns) + 0.5 - 20) < 6 && Math.abs(Math.floor(i / columns) + 0.5 - 16) < 6;
  const data = Uint8Array.from({ length: columns * rows }, (_, i) => (inSpot(i) ? 255 : 0));
  fc.assert(
    fc.property(views, ({ zoom, side, ...shape }) => {
      const transform = transformOf(
        { columns, rows, ...shape },
        { zoom, centre: [0.45, 0.5] },
        { width: side, height: 150 },
      );
      const film = { columns: side, rows: 150, channels: 1, white: 4095, data: new Uint16Array(side * 150) };
      placeOnFilm({ columns, rows, channels: 1, white: 255, data }, transform, film);
      let [mass, x, y] = [0, 0, 0];
      film.data.forEach((value, i) => {
        [mass, x, y] = [
          mass + value,
          x + value * ((i % side) + 0.5),
          y + value * (Math.floor(i / side) + 0.5),
        ];
      });
      const [u, v] = transform.toCanvas([20, 16]);
      expect(Math.hypot(x / mass - u, y / mass - v)).toBeLessThan(0.1);
      expect(mass / 4095 / (144 * transform.scale[0] * transform.scale[1])).toBeCloseTo(1, 1);
    }),
    { ...SEEDED, numRuns: 60 },
  );
});

/** An image 240 × 300 mm at true size. */
function atTrueSize(filmSize, view, more) {
  const cell = {
    id: 'a',
    source: 's',
    view: { ...AS_FILED, studyUid: '1', image: { uid: '2', frame: 1 }, ...view },
  };
  const [{ boxes }] = sheetsOf(
    Composition.parse({
      cells: [cell],
      preset: { filmSize, layout: 'STANDARD\\1,1' },
      look: { trueSize: true },
    }),
  );
  const scale = { columnSpacing: 0.1, rowSpacing: 0.2, calibration: 'calibrated' };
  return [boxes[0].order, { columns: 2400, rows: 1500, aspectRatio: 2, scale, ...more }];
}

test('a mammogram that overflows at true size keeps its chest wall, however it is turned', () => {
  const walls = { 'P,F': [2400, 750], 'A,F': [0, 750], 'L,P': [1200, 1500], 'L,A': [1200, 0] };
  for (const [letters, wall] of Object.entries(walls))
    for (const rotation of [0, 90, 180, 270])
      for (const flip of [false, true]) {
        const more = { modality: 'MG', patientOrientation: letters.split(',') };
        const [order, frame] = atTrueSize('24CMX24CM', { rotation, flip }, more);
        const { shape, camera } = framingOf(order, frame, undefined);
        const at = transformOf(shape, camera, { width: 230, height: 230, pixelsPerMm: 1 }).toCanvas(wall);
        expect(Math.max(...at.map((value) => Math.abs(value - 115)))).toBeCloseTo(115);
      }
  const centreOf = (...given) => framingOf(...atTrueSize(...given), undefined).camera.centre;
  const breast = { modality: 'MG', patientOrientation: ['P', 'F'] };
  expect(centreOf('A4', { camera: { zoom: 1, centre: [0.4, 0.5] } }, breast)).toEqual([0.4, 0.5]);
  expect(centreOf('14INX17IN', {}, breast)).toEqual([0.5, 0.5]);
  expect(centreOf('A4', {}, { ...breast, modality: 'DX' })).toEqual([0.5, 0.5]);
});

test('an image that would fit at true size, but is panned out of its cell, draws a warning', () => {
  const finding = (camera) => trueSizeFinding(...atTrueSize('14INX17IN', { camera }));
  expect(finding({ zoom: 3, centre: [0.6, 0.6] })).toBeUndefined();
  expect(finding({ zoom: 1, centre: [1, 0.5], edge: 'right' })).toBeUndefined();
  for (const centre of [
    [0.2, 0.5],
    [0.8, 0.5],
    [0.5, 0.2],
    [0.5, 0.8],
  ])
    expect(finding({ zoom: 3, centre })).toMatchObject({ kind: 'cropped' });
});

test('a long name is wrapped within its half of the cell, and nothing of it is lost', () => {
  const name = 'Wolfeschlegelsteinhausenbergerdorff, Hubert Blaine';
  const page = { width: 600, height: 600, fontSize: 20, widthOf: (text) => text.length * 10 };
  const wording = { header: '', footer: '', topLeft: [name], topRight: [], bottomLeft: [], bottomRight: [] };
  const lines = annotationShapes(wording, page).map(({ text }) => text);
  expect(lines).toEqual(['Wolfeschlegelsteinhausenbe', 'rgerdorff, Hubert Blaine']);
});

test('a header and footer draw no line over the image', () => {
  const page = { width: 600, height: 600, fontSize: 20, widthOf: (text) => text.length * 10 };
  const wording = { header: 'a', footer: 'b', topLeft: [], topRight: [], bottomLeft: [], bottomRight: [] };
  expect(annotationShapes(wording, page).map(({ kind }) => kind)).toEqual(['text', 'text']);
});

test('corner text and the scale bar keep off a chest wall, and all of it stays', () => {
  const page = { width: 600, height: 600, fontSize: 20, widthOf: (text) => text.length * 10 };
  const corners = { topLeft: ['a'], topRight: ['b'], bottomLeft: ['c'], bottomRight: ['d'] };
  const wording = { header: '', footer: '', ...corners, scaleBar: { length: 100, label: 'e' } };
  for (const [wall, justify, ends] of [
    ['right', 'LEFT', [10, 110]],
    ['left', 'RIGHT', [490, 590]],
  ]) {
    const shapes = annotationShapes({ ...wording, wall }, page);
    const { points } = shapes.pop();
    expect([points[0][0], points[3][0]]).toEqual(ends);
    expect(shapes.map(({ text, box }) => text + box.justify)).toEqual(
      [...'abcde'].map((text) => text + justify),
    );
  }
});

test('a caption drops what is empty, and takes a patient’s text as text', () => {
  const row = {
    patientName: '{id}',
    patientId: '7',
    issuer: '',
    birthDate: '',
    date: '',
    description: '',
    institution: '',
  };
  expect(
    fillCaption('{institution} · {patient} · {constructor} {sheet}', { number: 2, count: 3 }, [row]),
  ).toBe('{id} · {constructor} 2');

  const arabic = [{ ...row, patientName: 'سعود', patientId: '123-45' }];
  const header = ['{patient} · {date} · {id}', { number: 1, count: 1 }, arabic] as const;
  expect(fillCaption(...header, fillLine)).toBe('\u2068سعود\u2069 · \u2068123-45\u2069');
  // A printer's own annotations get no direction marks.
  expect(fillCaption(...header)).toBe('سعود · 123-45');
});
