// What is previewed, what DCMTK's printer receives, and what the PDF holds.
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { createServer } from 'node:tls';
import { getDocument, OPS } from 'pdfjs-dist/legacy/build/pdf.mjs';
import { expect, onTestFinished, test } from 'vitest';
import { sheetsOf } from '#app/print/sheets';
import { placementsOf } from '#app/view/space';
import { layOutStudy } from '#app/view/study';
import { layOutVolume } from '#app/volume/layout';
import { circle, structureSet } from '#app/volume/overlays/testing/sets';
import { nameOf } from '#app/volume/recipe';
import { renderingOf } from '#app/volume/rendering/rendering';
import { RULES } from '#app/volume/testing/phantom';
import { ctSlice, range, writeObjects } from '../support/objects';
import { LOOPBACK, runTool } from '../support/peers';
import { newStation } from '../support/station';
import { temporaryFolder } from '../support/viewbox';
import { BARE, cellOf, compose, plate, squareIn, startDcmprscp } from './support';

async function stationWith(objects) {
  const station = await newStation();
  const server = await station.serve();
  const paths = writeObjects(temporaryFolder(), objects);
  await server.request('library.import', { paths });
  const preview = (composition, pixelsPerMm = 2, box = 0, sheet = 0) =>
    server.request('film.preview', { order: sheetsOf(composition)[sheet].boxes[box].order, pixelsPerMm });
  const print = (printer, composition) =>
    server.ended(server.request('film.print', { printer, composition, once: true }));
  return { ...station, ...server, paths, preview, print };
}

const at = ({ columns, rows, channels, data }, u, v) =>
  data[(Math.floor(v * rows) * columns + Math.floor(u * columns)) * channels];
const worst = (a, b, scale = 1) =>
  a.reduce((most, value, i) => Math.max(most, Math.abs(value / scale - b[i])), 0);
const markup = (object, kind, points, more = {}) => ({
  ...{ id: kind, kind, points, createdAt: 1, image: { uid: object.SOPInstanceUID, frame: 1 } },
  ...more,
});

/** Each page's size and images in millimetres, as pdf.js reads them. */
async function pagesOf(path) {
  const document = await getDocument({ data: new Uint8Array(readFileSync(path)), stopAtErrors: true })
    .promise;
  const mm = (points) => (points * 25.4) / 72;
  const pages = [];
  for (const number of range(document.numPages)) {
    const page = await document.getPage(number);
    const { fnArray, argsArray } = await page.getOperatorList();
    const images = [];
    for (const [i, operation] of fnArray.entries()) {
      if (operation !== OPS.paintImageXObject) continue;
      const [width, , , height, x, y] = argsArray[fnArray.lastIndexOf(OPS.transform, i)].map(mm);
      const image = await new Promise((resolve) => page.objs.get(argsArray[i][0], resolve));
      const channels = image.data.length / image.width / image.height;
      images.push({
        x,
        y,
        width,
        height,
        picture: { columns: image.width, rows: image.height, channels, data: image.data },
      });
    }
    pages.push({ size: page.view.slice(2).map(mm), images });
  }
  await document.destroy();
  return pages;
}

test('DCMTK receives the previewed pixels, in 8 and in 12 bits, with empty cells kept', async () => {
  const objects = range(3).map((n) => plate(n));
  const station = await stationWith(objects);
  const window = { kind: 'window', center: 400, width: 600, function: 'LINEAR', colour: false };
  const cells = [
    cellOf(
      objects[0],
      {},
      {
        markups: [
          markup(objects[0], 'length', [
            [60, 70],
            [260, 70],
          ]),
        ],
      },
    ),
    null,
    cellOf(objects[1], { voi: window, rotation: 90, flip: true }),
    cellOf(objects[2], { invert: true, camera: { zoom: 2, centre: [0.3, 0.3] } }),
  ];
  for (const [pixels, white, more] of [
    ['grey-8', 255, {}],
    ['grey-12', 4095, { presentationLut: true, trim: true, orientation: 'LANDSCAPE', label: 'Ward 3' }],
  ]) {
    const printer = await startDcmprscp();
    const composition = compose(cells, { layout: 'STANDARD\\2,2', pitch: 0.2, pixels, ...more });
    expect(await station.print(printer.address, composition)).toMatchObject({
      state: 'done',
      done: 1,
      message: '',
    });
    const [{ film, images }] = await printer.sheets();
    expect(film.string('ImageDisplayFormat')).toBe('STANDARD\\2,2');
    expect(film.string('FilmSizeID')).toBe('8INX10IN');
    expect(film.string('FilmOrientation')).toBe(more.orientation ?? 'PORTRAIT');
    expect(Object.keys(images)).toEqual(['1', '3', '4']);
    for (const [position, { picture, box }] of Object.entries(images)) {
      const previewed = (await station.preview(composition, 5, position - 1)).picture;
      expect([picture.columns, picture.rows]).toEqual([previewed.columns, previewed.rows]);
      expect(worst(picture.data, previewed.data, white / 255)).toBeLessThanOrEqual(white === 255 ? 0 : 1.1);
      expect(box.string('RequestedImageSize')).toBe('');
    }
    // 501 in a window of 1000 about 500, by PS3.3 C.11.2.1.2.
    expect(at(images[1].picture, 0.5, 0.58)).toBe(Math.round((1.5 / 999 + 0.5) * white));

    const [small, large] = [await station.preview(composition, 1.5), await station.preview(composition, 5)];
    expect(small.texts).toEqual(large.texts);
    expect(small.texts).toEqual(
      expect.arrayContaining(['100.0 mm (calibrated)', 'ID A-1', 'R', 'L', 'Image 1 of 3']),
    );
    expect(small.texts.join('\n')).toMatch(/Test, Alpha · A-1 · /);
  }
});

test('a 100 mm object measures 100 mm in what is sent and in the PDF', async () => {
  const [file] = writeObjects(temporaryFolder(), [plate(1)]);
  const station = await newStation();
  const printer = await startDcmprscp();
  const options = ['--layout', '1,1', '--film', '8INX10IN', '--true-size'];
  expect(await station.json('print', printer.address, file, ...options)).toMatchObject({
    state: 'done',
    done: 1,
  });
  const { box, picture } = (await printer.sheets())[0].images[1];
  const pitch = box.number('RequestedImageSize') / picture.columns;
  for (const side of squareIn(picture)) expect(side * pitch).toBeCloseTo(100, 1);

  // The marker's circle is the only white in the margin left of the image, below the edge's letter.
  const white = [];
  for (let y = (picture.rows >> 1) + 30; y < picture.rows * 0.75; y++)
    for (let x = 0; x < 26 / pitch; x++) if (picture.data[y * picture.columns + x] > 230) white.push([x, y]);
  for (const axis of [0, 1]) {
    const values = white.map((point) => point[axis]);
    expect(Math.abs((Math.max(...values) - Math.min(...values)) * pitch - 20)).toBeLessThan(0.4);
  }

  const pdf = join(temporaryFolder(), 'film.pdf');
  expect(await station.json('print', '--pdf', pdf, file, ...options)).toMatchObject({
    sheets: 1,
    warnings: [],
  });
  const [{ size, images }] = await pagesOf(pdf);
  expect(size.map((side) => side.toFixed(2))).toEqual(['203.20', '254.00']);
  const [across, down] = squareIn(images[0].picture);
  expect((across * images[0].width) / images[0].picture.columns).toBeCloseTo(100, 1);
  expect((down * images[0].height) / images[0].picture.rows).toBeCloseTo(100, 1);
  const grey = images[0].picture.data.filter((_, i) => i % images[0].picture.channels === 0);
  expect(worst(grey, picture.data)).toBeLessThanOrEqual(1);
});

test('true size holds when turned, capped or calibrated by hand, and is refused with no scale', async () => {
  const unscaled = plate(2, { PixelSpacing: undefined, PixelAspectRatio: [2, 1], series: 2 });
  const detector = plate(3, { PixelSpacing: undefined, ImagerPixelSpacing: [2, 2], series: 3 });
  const station = await stationWith([plate(1), unscaled, detector]);
  const look = { trueSize: true };
  const calibration = markup(
    unscaled,
    'calibration',
    [
      [60, 5],
      [260, 5],
    ],
    { millimetres: 100 },
  );
  for (const [cell, name] of [
    [cellOf(plate(1), { rotation: 270, camera: { zoom: 3, centre: [0.5, 0.5] } }), 'calibrated'],
    [cellOf(unscaled, {}, { markups: [calibration] }), 'manual calibration'],
  ]) {
    const printer = await startDcmprscp();
    const composition = compose([cell], { pitch: 0.1, maxSide: 700 }, { look });
    await station.print(printer.address, composition);
    const { box, picture } = (await printer.sheets())[0].images[1];
    expect(picture.rows).toBe(700);
    for (const side of squareIn(picture))
      expect((side * box.number('RequestedImageSize')) / picture.columns).toBeCloseTo(100, 0);
    expect((await station.preview(composition)).texts).toEqual(
      expect.arrayContaining([`True size (${name})`, '2 cm']),
    );
  }

  const check = (cells) => station.request('film.check', { composition: compose(cells, {}, { look }) });
  expect(await check([cellOf(detector)])).toMatchObject([
    { kind: 'cropped', blocking: false, message: expect.stringContaining('640 × 280 mm') },
  ]);
  expect(await check([cellOf(plate(1)), cellOf(unscaled)])).toMatchObject([
    { kind: 'no-scale', blocking: true, sheet: 2 },
  ]);
  const printer = await startDcmprscp();
  await expect(station.print(printer.address, compose([cellOf(unscaled)], {}, { look }))).rejects.toThrow(
    /no pixel spacing/,
  );
  expect(await station.request('jobs.list')).toHaveLength(2);
});

test('a cell shows its turn, shutter, subtraction, presentation state, reformat and scout lines', async () => {
  const slices = range(8).map((n) => plate(n, { ImagePositionPatient: [0, 0, 10 * n] }));
  const scout = plate(1, {
    series: 2,
    ImageOrientationPatient: [1, 0, 0, 0, 0, -1],
    ImagePositionPatient: [0, 70, 115],
  });
  const station = await stationWith([...slices, scout]);
  const bare = (view, more, object = slices[0]) =>
    station.preview(compose([cellOf(object, view, more)], {}, BARE), 1);
  /** At a point so many millimetres from the middle of an unturned, fitted plate. */
  const near = ({ picture }, x, y, scale = 193 / 160) =>
    at(picture, 0.5 + (x * scale) / 193, 0.5 + (y * scale) / 244);

  expect([near(await bare({}), -35, -35), near(await bare({}), 35, -35)]).toEqual([0, 128]);
  expect(near(await bare({ flip: true }), 35, -35)).toBe(0);
  const turned = await station.preview(compose([cellOf(slices[0], { rotation: 90 })]), 1);
  expect([near(turned, 35, -35, 193 / 140), near(turned, -35, -35, 193 / 140)]).toEqual([0, 128]);
  expect(turned.texts.slice(-4)).toEqual(['R', 'L', 'P', 'A']);
  expect((await bare({ flip: true })).texts).toEqual(['Flipped']);

  const shut = await bare(
    {},
    {
      markups: [
        markup(slices[0], 'shutter-rectangle', [
          [0, 0],
          [160, 140],
        ]),
      ],
    },
  );
  expect([near(shut, -10, 0), near(shut, 10, 0)]).toEqual([128, 0]);

  const subtraction = { masks: [{ uid: slices[7].SOPInstanceUID, frame: 1 }], shift: [0, 0], linear: false };
  const voi = { kind: 'window', center: 0, width: 20, function: 'LINEAR_EXACT', colour: false };
  const less = await bare({ subtraction, voi });
  expect([near(less, 0, 0), less.texts]).toEqual([Math.round((0.5 - 7 / 20) * 255), ['Subtracted · mask 8']]);

  const state = join(temporaryFolder(), 'state.dcm');
  await runTool('dcmpsmk', station.paths[0], state);
  const changes = [
    'SOPInstanceUID=2.25.99',
    'PresentationLUTShape=INVERSE',
    'ImageRotation=0',
    'ImageHorizontalFlip=Y',
  ];
  await runTool('dcmodify', '-nb', ...changes.flatMap((change) => ['-i', change]), state);
  await station.request('library.import', { paths: [state] });
  const stated = await bare({ stateUid: '2.25.99' });
  expect([near(stated, 35, -35), near(stated, -35, -35)]).toEqual([255, 127]);
  await expect(bare({ stateUid: '2.25.98' })).rejects.toThrow(/presentation state is gone/);

  const lines = await bare(
    {},
    { scoutOf: [1, 5].map((i) => ({ studyUid: '2.25.1', uid: slices[i].SOPInstanceUID, frame: 1 })) },
    scout,
  );
  expect(lines.texts).toEqual(['2', '6']);
  const { picture } = await station.preview(
    compose(
      [cellOf(scout, {}, { scoutOf: [{ studyUid: '2.25.1', uid: slices[1].SOPInstanceUID, frame: 1 }] })],
      {},
      BARE,
    ),
    5,
  );
  const column = range(picture.rows, 0).map(
    (y) => picture.data[y * picture.columns + (picture.columns >> 1)],
  );
  // Slice 2 lies at z = 20, which is 95.5 mm below the scout's top edge and so 25.5 below its middle.
  expect((column.indexOf(Math.max(...column)) - picture.rows / 2) / 5 / (193.2 / 160)).toBeCloseTo(25.5, 0);

  const uid = nameOf({
    ...{ kind: 'planes', volume: { uid: slices[0].SOPInstanceUID, frame: 1 }, origin: [0, 70, 80] },
    ...{ orientation: [1, 0, 0, 0, 0, -1], spacing: 1, columns: 160, rows: 70, step: 1, count: 1 },
  });
  const coronal = await station.preview(
    compose([cellOf(slices[0], { image: { uid, frame: 1 } })], {}, { look: { trueSize: true } }),
  );
  expect(squareIn(coronal.picture)[0] / 2).toBeCloseTo(100, 0);
  expect(coronal.texts).toEqual(expect.arrayContaining(['H', 'F', expect.stringContaining('Coronal')]));

  const [stack] = layOutStudy(
    await station.request('studies.get', { source: 'library', uid: '2.25.1' }),
  ).stacks;
  const layout = layOutVolume('CT', placementsOf(stack), RULES);
  const mip = nameOf(renderingOf({ uid: slices[0].SOPInstanceUID, frame: 1 }, layout, undefined));
  const front = await station.preview(
    compose([cellOf(slices[0], { image: { uid: mip, frame: 1 } })], {}, { look: { trueSize: true } }),
  );
  expect(Math.abs(squareIn(front.picture)[0] / 2 - 100)).toBeLessThan(1);
  expect(front.texts).toContain('True size (in projection)');
});

test('a fused PET, its sphere and a structure print in their places', async () => {
  const slices = range(6).map((n) => plate(n, { ImagePositionPatient: [0, 0, 10 * n] }));
  // Hot on the patient's left, which is the image's right.
  const hot = new Uint8Array(Uint16Array.from({ length: 256 }, (_, i) => (i % 16 >= 10 ? 900 : 0)).buffer);
  const pet = range(6).map((n) =>
    ctSlice(n, {
      ...{
        series: 2,
        Modality: 'PT',
        SOPClassUID: '1.2.840.10008.5.1.4.1.1.128',
        Units: 'BQML',
        PixelData: hot,
      },
      ...{ ImagePositionPatient: [5, 0, 10 * n], PixelSpacing: [10, 10] },
    }),
  );
  const contours = [20, 30, 40].map((z) => circle([55, 90, z], 10));
  const set = ctSlice(1, {
    series: 3,
    ...structureSet([{ name: 'Target', colour: [0, 0, 255], contours }], '2.25.1.0'),
  });
  const station = await stationWith([...slices, ...pet, set]);
  const volume = { uid: pet[0].SOPInstanceUID, frame: 1 };
  const view = {
    fusion: { volume, map: 'Green', opacity: 1 },
    overlays: [{ uid: set.SOPInstanceUID, parts: [5] }],
  };
  const markups = [
    markup(
      slices[2],
      'sphere',
      [
        [260, 20],
        [280, 20],
      ],
      { pet: volume },
    ),
  ];
  const cells = [cellOf(slices[2], view, { markups })];
  const { picture, texts } = await station.preview(compose(cells, { pixels: 'colour' }));
  const colourAt = (x, y) => {
    const [column, row] = [
      x * (picture.columns / 160),
      picture.rows / 2 + (y - 70) * (picture.columns / 160),
    ];
    const start = 3 * (Math.round(row) * picture.columns + Math.round(column));
    return [...picture.data.subarray(start, start + 3)];
  };
  expect([colourAt(120, 100), colourAt(80, 100), colourAt(55, 90)]).toEqual([
    [0, 255, 0],
    [0, 0, 0],
    [0, 0, 31],
  ]);
  expect(texts.join('\n')).toMatch(/Max 900[^]*Fused with Series 2\nTarget/);
  expect(await station.request('film.check', { composition: compose(cells) })).toMatchObject([
    { kind: 'colour', blocking: false },
  ]);
  const lost = cellOf(slices[2], { overlays: [{ uid: '2.25.404', parts: [1] }] });
  await expect(station.preview(compose([lost]))).rejects.toThrow(/overlay is missing/);
});

test('two patients on a sheet draw a warning, and the header names neither', async () => {
  const other = plate(1, { study: 2, PatientName: 'Other^Beta', PatientID: 'B-2' });
  const station = await stationWith([plate(1), other]);
  const composition = compose([cellOf(plate(1)), cellOf(other)], { layout: 'STANDARD\\1,2' });
  expect(await station.request('film.check', { composition })).toMatchObject([
    {
      kind: 'patients',
      sheet: 1,
      message: expect.stringMatching(/Test, Alpha \(ID A-1\), Other, Beta \(ID B-2\)/),
    },
  ]);
  expect((await station.preview(composition)).texts[0]).toBe('SEVERAL PATIENTS');

  await station.request('film.keep', { composition });
  await station.stop('SIGKILL');
  const again = await station.serve();
  expect(await again.request('film.get')).toEqual(JSON.parse(JSON.stringify(composition)));

  const pdf = join(temporaryFolder(), 'two.pdf');
  expect(await station.json('print', '--pdf', pdf, '2.25.1.1', '2.25.2.1.1', '--film', 'a4')).toMatchObject({
    sheets: 2,
  });

  await again.request('studies.delete', { uids: ['2.25.2'] });
  expect(await again.request('film.check', { composition })).toMatchObject([
    { kind: 'missing', blocking: true, cellIds: [other.SOPInstanceUID] },
  ]);
});

test('the command lays a series out in order, and explains bad use', async () => {
  const folder = temporaryFolder();
  const paths = writeObjects(
    folder,
    [3, 1, 5, 2, 4].map((n) => plate(20 * n)),
  );
  const station = await newStation();
  await station.serve();
  const out = temporaryFolder();
  const pdf = join(out, 'series.pdf');
  await station.json(
    'print',
    '--pdf',
    pdf,
    folder,
    '--layout',
    '2,1',
    '--film',
    'A4',
    '--landscape',
    '--every',
    '2',
  );
  const pages = await pagesOf(pdf);
  expect(pages.map(({ images }) => images.map(({ picture }) => at(picture, 0.5, 0.5)))).toEqual([
    [133, 143],
    [153],
  ]);
  expect(pages[0].images.map(({ x }) => Math.round(x))).toEqual([5, 149]);

  const before = readFileSync(paths[0]);
  const [damaged] = writeObjects(temporaryFolder(), [ctSlice(1, { PixelData: new Uint8Array(8) })]);
  writeFileSync(join(out, 'notes.txt'), 'no image');
  const other = join(out, 'other.pdf');
  for (const [args, status, message] of [
    [['--pdf', paths[0], paths[1]], 2, /is not a PDF/],
    [['--pdf', other, folder, '--layout', '0,2'], 2, /--layout: A layout is/],
    [['--pdf', other, folder, '--film', 'A0'], 2, /--film: Choose one of/],
    [['--pdf', other, folder, '--layout', 'CUSTOM\\7'], 1, /does not say where/],
    [['--pdf', join(out, 'no/such.pdf'), folder], 1, /folder does not exist/],
    [['--pdf', other, join(out, 'notes.txt')], 1, /no image to print/],
    [['--pdf', other, damaged], 1, /Sheet 1, image 1: /],
    [['nobody', folder], 1, /no printer named/],
  ]) {
    const result = await station.run('print', ...args);
    expect([result.status, result.stderr]).toEqual([status, expect.stringMatching(message)]);
  }
  expect(readFileSync(paths[0])).toEqual(before);
  expect([existsSync(other), readdirSync(out)]).toEqual([false, ['notes.txt', 'series.pdf']]);
});

test('DCMTK’s status is shown, and its refusal of a setting waits for the user', async () => {
  const station = await stationWith([plate(1)]);
  const printer = await startDcmprscp();
  expect(await station.json('print', '--status', printer.address)).toMatchObject({
    state: 'normal',
    accepts: { grey: true, colour: false, presentationLut: true },
  });
  const composition = compose([cellOf(plate(1))], { filmSize: 'A3' });
  expect(
    await station.ended(station.request('film.print', { printer: printer.address, composition })),
  ).toMatchObject({
    ...{ state: 'failed', attempt: 1, attempts: 6 },
    message: expect.stringMatching(
      /^A setting is invalid, missing or empty \(status 0106.*Check that the printer offers /,
    ),
  });
  const collated = compose([cellOf(plate(1)), cellOf(plate(1))], { collate: true, pixels: 'colour' });
  expect(await station.print(printer.address, collated)).toMatchObject({
    ...{ state: 'done', done: 2 },
    message: 'The printer has no colour, so the images are in grey.',
  });
  expect(await printer.sheets()).toHaveLength(2);
});

test('a printer behind TLS is checked, and takes its settings again by N-SET', async () => {
  const object = plate(40);
  const [station, printer] = await Promise.all([stationWith([object]), startDcmprscp()]);
  const [trustedFile, keyFile] = ['cert', 'key'].map((name) => join(temporaryFolder(), name));
  const options = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=film'.split(' ');
  await runTool('openssl', ...options, '-out', trustedFile, '-keyout', keyFile);
  const sent = [];
  const front = createServer({ cert: readFileSync(trustedFile), key: readFileSync(keyFile) }, (socket) => {
    const plain = connect(printer.port, LOOPBACK).on('error', () => socket.destroy());
    socket.on('error', () => plain.destroy()).on('data', (chunk) => sent.push(chunk));
    socket.pipe(plain).pipe(socket);
  }).listen(0, LOOPBACK);
  onTestFinished(() => void front.close());
  await once(front, 'listening');

  const print = async (more) => {
    const address = { aeTitle: 'FILM', host: LOOPBACK, port: front.address().port };
    const values = { 'print.printers': [{ id: 'p', name: 'Film', ...address, tls: true, ...more }] };
    await station.request('settings.set', { values });
    return station.print(
      'p',
      compose([cellOf(object)], { repeatSettings: true, pitch: 1, label: 'TWICE', borderDensity: 'WHITE' }),
    );
  };
  expect(await print({})).toMatchObject({ state: 'failed', message: expect.stringContaining('certificate') });
  expect(await print({ trustedFile, certificateName: 'film' })).toMatchObject({ state: 'done', message: '' });
  const stream = Buffer.concat(sent).toString('latin1');
  expect([/TWICE/g, /WHITE/g].map((value) => stream.match(value).length)).toEqual([2, 2]);
  expect((await printer.sheets()).map(({ film }) => film.string('BorderDensity'))).toEqual(['WHITE']);
});
