import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeObjects } from '../support/objects';
import { newStation } from '../support/station';
import { temporaryFolder } from '../support/viewbox';
import { pagesOf } from './pdf-pages';
import { cellOf, compose, markup, plate, squareIn, startDcmprscp, stationWith, worst } from './support';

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
