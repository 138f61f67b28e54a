// What is drawn in a cell.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { keptMask } from '#app/analysis/segment/kept';
import { ballMask } from '#app/analysis/segment/shapes';
import { shifted, UNMOVED } from '#app/imaging/rigid';
import { placementsOf } from '#app/view/space';
import { layOutStudy } from '#app/view/study';
import { layOutVolume } from '#app/volume/layout';
import { circle, structureSet } from '#app/volume/overlays/testing/sets';
import { renderingOf } from '#app/volume/rendering/rendering';
import { RULES } from '#app/volume/testing/phantom';
import { ctSlice, range } from '../support/objects';
import { runTool } from '../support/peers';
import { temporaryFolder } from '../support/viewbox';
import { at, BARE, cellOf, compose, markup, plate, squareIn, stationWith } from './support';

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

  const recipe = {
    ...{ kind: 'planes', volume: { uid: slices[0].SOPInstanceUID, frame: 1 }, origin: [0, 70, 80] },
    ...{ orientation: [1, 0, 0, 0, 0, -1], spacing: 1, columns: 160, rows: 70, step: 1, count: 1 },
  };
  const coronal = await station.preview(
    compose([cellOf(slices[0], { image: { recipe, frame: 1 } })], {}, { look: { trueSize: true } }),
  );
  expect(squareIn(coronal.picture)[0] / 2).toBeCloseTo(100, 0);
  expect(coronal.texts).toEqual(expect.arrayContaining(['H', 'F', expect.stringContaining('Coronal')]));

  const [stack] = layOutStudy(
    await station.request('studies.get', { source: 'library', uid: '2.25.1' }),
  ).stacks;
  const layout = layOutVolume('CT', placementsOf(stack), RULES);
  const mip = renderingOf({ uid: slices[0].SOPInstanceUID, frame: 1 }, layout, undefined);
  const front = await station.preview(
    compose([cellOf(slices[0], { image: { recipe: mip, frame: 1 } })], {}, { look: { trueSize: true } }),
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

test('another study’s PET prints through its alignment and says so, but never another patient’s', async () => {
  const slices = range(6).map((n) => plate(n, { ImagePositionPatient: [0, 0, 10 * n] }));
  const hot = new Uint8Array(Uint16Array.from({ length: 256 }, (_, i) => (i % 16 >= 10 ? 900 : 0)).buffer);
  const pets = [{ study: 2 }, { study: 3, PatientID: 'OTHER' }].map((whose) =>
    range(6).map((n) =>
      ctSlice(n, {
        ...{ Modality: 'PT', SOPClassUID: '1.2.840.10008.5.1.4.1.1.128', Units: 'BQML', PixelData: hot },
        ...{ ImagePositionPatient: [305, 0, 10 * n - 500], PixelSpacing: [10, 10] },
        ...{ PatientID: slices[0].PatientID, PatientName: slices[0].PatientName, ...whose },
      }),
    ),
  );
  const station = await stationWith([...slices, ...pets.flat()]);
  const preview = ([{ SOPInstanceUID: uid, StudyInstanceUID: studyUid }]) => {
    const aligned = { studyUid, rigid: shifted(UNMOVED, [300, 0, -500]), how: 'automatically' };
    const fusion = { volume: { uid, frame: 1 }, map: 'Green', opacity: 1, aligned };
    return station.preview(compose([cellOf(slices[2], { fusion })], { pixels: 'colour' }));
  };
  const { picture, texts } = await preview(pets[0]);
  const greenAt = (x) =>
    picture.data[3 * ((picture.rows >> 1) * picture.columns + Math.round((x * picture.columns) / 160)) + 1];
  expect([greenAt(120), greenAt(80)]).toEqual([255, 0]);
  expect(texts.join(' ')).toMatch(/PET of another study, .* aligned automatically/);
  await expect(preview(pets[1])).rejects.toThrow('may be of another patient');
});

test('a reformat shows the markup of its slice, with the value that it has there', async () => {
  const slices = range(8).map((n) => plate(n, { ImagePositionPatient: [0, 0, 10 * n] }));
  const station = await stationWith(slices);
  const volume = { uid: slices[0].SOPInstanceUID, frame: 1 };
  const grid = { origin: [0, 0, 30], orientation: [1, 0, 0, 0, 1, 0], spacing: 2, columns: 80, rows: 70 };
  const recipe = { kind: 'planes', volume, ...grid, step: 10, count: 2 };
  // prettier-ignore
  const markups = [markup(slices[2], 'length', [[60, 70], [260, 70]])];
  const textsOn = async (frame) =>
    (await station.preview(compose([cellOf(slices[0], { image: { recipe, frame } }, { markups })]), 1)).texts;
  expect(await textsOn(1)).toContain('100.0 mm');
  expect(await textsOn(2)).not.toContain('100.0 mm');
});

test('own parts print on a slice, and with imported ones in a rendering', async () => {
  const slices = range(8).map((n) => plate(n, { ImagePositionPatient: [0, 0, 10 * n] }));
  const contours = [20, 30, 40].map((z) => circle([120, 70, z], 15));
  const set = ctSlice(1, {
    series: 3,
    ...structureSet([{ name: 'Target', colour: [0, 0, 255], contours }], '2.25.1.0'),
  });
  const station = await stationWith([...slices, set]);
  const study = layOutStudy(
    await station.request('studies.get', { source: 'library', uid: set.StudyInstanceUID }),
  );
  const layout = layOutVolume('CT', placementsOf(study.stacks[0]), RULES);
  const volume = { uid: slices[0].SOPInstanceUID, frame: 1 };
  const mask = keptMask(ballMask(layout, [40, 70, 30], 20), layout);
  const parts = [{ name: 'Lesion', colour: [255, 0, 0], volume, mask }];
  const printed = async (view, more = { parts }) => {
    const { picture, texts } = await station.preview(
      compose([cellOf(slices[2], view, more)], { pixels: 'colour' }),
      1,
    );
    /** How far across the film the pixels of one colour lie, on average. */
    const across = (channel) => {
      const own = [...Array(picture.columns * picture.rows).keys()].filter(
        (i) => picture.data[3 * i + channel] > picture.data[3 * i + 1] + 20,
      );
      return own.reduce((sum, i) => sum + (i % picture.columns), 0) / own.length / picture.columns;
    };
    return { texts, red: across(0), blue: across(2) };
  };
  expect(await printed({})).toEqual({
    texts: expect.arrayContaining(['Lesion']),
    red: expect.closeTo(0.25, 1),
    blue: NaN,
  });
  const image = { recipe: renderingOf(volume, layout, undefined), frame: 1 };
  const off = 40 / (image.recipe.size * image.recipe.spacing);
  expect(await printed({ image, overlays: [{ uid: set.SOPInstanceUID, parts: [5] }] })).toEqual({
    texts: expect.arrayContaining(['Target, Lesion']),
    red: expect.closeTo(0.5 - off, 1.6),
    blue: expect.closeTo(0.5 + off, 1.6),
  });
  const lost = [{ ...parts[0], volume: { uid: '2.25.404', frame: 1 } }];
  await expect(printed({}, { parts: lost })).rejects.toThrow('“Lesion” cannot be drawn');
});
