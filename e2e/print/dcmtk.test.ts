// What DCMTK's printer receives and answers.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { createServer } from 'node:tls';
import { expect, onTestFinished, test } from 'vitest';
import { range } from '../support/objects';
import { LOOPBACK, runTool } from '../support/peers';
import { temporaryFolder } from '../support/viewbox';
import { at, cellOf, compose, markup, plate, startDcmprscp, stationWith, worst } from './support';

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
    expect(small.texts).toEqual(expect.arrayContaining(['100.0 mm', 'ID A-1', 'R', 'L', 'Image 1 of 3']));
    expect(small.texts.join('\n')).toMatch(/Test, Alpha · A-1 · /);
  }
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
