import { decode } from 'fast-png';
import { expect, onTestFinished, test } from 'vitest';
import { AS_FILED } from '#app/view/view';
import { chooseWindow, describeSuvWindow, dragged, resolveVoi } from '#app/view/windowing';
import { seriesInCatalog } from '../../library/series-files';
import { ctSlice, openLibrary, scratchFolder, writeObjects } from '../../library/testing/harness';
import { PictureThread } from './picture-thread';
import { Pictures } from './pictures';

/** A slice of two values. With 70 kg and 70 MBq, 1,000 Bq/ml is an SUV of 1. */
const slice = (n, [low, high], more) =>
  ctSlice(n, { size: 2, PixelData: new Uint8Array(Uint16Array.of(low, high, low, high).buffer), ...more });
const PET = {
  SOPClassUID: '1.2.840.10008.5.1.4.1.1.128',
  ...{ Modality: 'PT', Units: 'BQML', DecayCorrection: 'ADMIN', PatientWeight: 70 },
  RadiopharmaceuticalInformationSequence: [{ RadionuclideTotalDose: 7e7 }],
};
const greysOf = (png) => [...decode(png).data.subarray(0, 2)];

function newPictures() {
  const pictures = new Pictures();
  onTestFinished(() => pictures.close());
  return pictures;
}

async function rendered(...slices) {
  const pictures = newPictures();
  return Promise.all(
    writeObjects(scratchFolder(), slices).map(async (path) => greysOf(await pictures.png(path, 1))),
  );
}

test('a PET with no window has one SUV scale on every slice and date', async () => {
  const later = { ...PET, study: 2, PatientWeight: 35 };
  expect(
    await rendered(slice(1, [0, 120], PET), slice(2, [1200, 4800], PET), slice(1, [0, 4800], later)),
  ).toEqual([
    [0, 5],
    [51, 204],
    [0, 102],
  ]);
});

test('a PET’s own window is kept only if its slices share it', async () => {
  const own = (top) => ({ ...PET, WindowCenter: top / 2, WindowWidth: top });
  expect(await rendered(slice(1, [0, 120], own(120)), slice(2, [0, 4800], own(4800)))).toEqual([
    [0, 5],
    [0, 204],
  ]);
  expect(await rendered(slice(1, [0, 120], own(120)), slice(2, [0, 4800], own(120)))).toEqual([
    [0, 255],
    [0, 255],
  ]);
});

test('a PET with no SUV runs from zero to the peak of its stack', async () => {
  const weightless = { ...PET, PatientWeight: undefined };
  expect(
    await rendered(slice(1, [80, 200], weightless), slice(2, [100, 500], { ...weightless, RescaleSlope: 2 })),
  ).toEqual([
    [20, 51],
    [51, 255],
  ]);
});

test('any other stack with no window has the range of all its slices, and no other stack’s', async () => {
  expect(
    await rendered(slice(1, [100, 110]), slice(2, [100, 355]), slice(1, [0, 9000], { series: 2 })),
  ).toEqual([
    [0, 10],
    [0, 255],
    [0, 255],
  ]);
});

test('radiographs in one series keep a range each', async () => {
  const film = { Modality: 'CR', ImagePositionPatient: undefined, ImageOrientationPatient: undefined };
  expect(await rendered(slice(1, [0, 10], film), slice(2, [0, 4000], film))).toEqual([
    [0, 255],
    [0, 255],
  ]);
});

test('a thumbnail has its stack’s window, which follows the slices that arrive', async () => {
  const [{ library, receive }, pictures] = [await openLibrary(), new PictureThread()];
  onTestFinished(() => pictures.close());
  const pathOf = (uid) => library.store.absolute(library.catalog.instance(uid).path);
  const thumbnail = async () =>
    greysOf(
      await pictures.thumbnail(
        pathOf('2.25.1.1.1'),
        1,
        2,
        false,
        seriesInCatalog('library', library.catalog, pathOf),
      ),
    );
  for (const [n, top] of [
    [1, 10],
    [2, 51],
  ])
    await receive(slice(n, [0, top]));
  expect(await thumbnail()).toEqual([0, 50]);
  await receive(slice(3, [0, 255]));
  expect(await thumbnail()).toEqual([0, 10]);
});

test('a dragged PET window keeps its floor at zero, and its SUVs on another date', async () => {
  const pictures = newPictures();
  const paths = writeObjects(scratchFolder(), [
    slice(1, [0, 9], PET),
    slice(2, [0, 9], { ...PET, PatientWeight: 35 }),
  ]);
  const [now, earlier] = await Promise.all(paths.map((path) => pictures.frame(path, 1)));
  const choice = chooseWindow(now, dragged(now, resolveVoi(now, AS_FILED.voi), [100, 200]));
  expect([now, earlier].map((frame) => describeSuvWindow(resolveVoi(frame, choice), frame))).toEqual([
    'SUV 0 to 12',
    'SUV 0 to 12',
  ]);
});
