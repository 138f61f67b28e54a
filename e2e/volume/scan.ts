import { join } from 'node:path';
import { ball, evenly, scanned } from '#app/volume/testing/phantom';
import { slice, writeImage } from '../window/images.ts';

/** Writes a phantom as CT slices whose window shows 0 as black and 1000 as white. `more` may be a function of the index. */
export function writeScan(folder, paint, scan = {}, more = {}) {
  const { placements, frames } = scanned(paint, scan);
  return frames.map(({ pixels, columns, rows, modalityTransform }, i) =>
    writeImage(
      join(folder, `${i}.dcm`),
      slice(0, 0, {
        InstanceNumber: i + 1,
        Columns: columns,
        Rows: rows,
        PixelRepresentation: 1,
        ImagePositionPatient: placements[i].position,
        ImageOrientationPatient: placements[i].orientation,
        PixelSpacing: placements[i].spacing,
        RescaleSlope: modalityTransform.slope,
        RescaleIntercept: modalityTransform.intercept,
        WindowCenter: 500,
        WindowWidth: 1000,
        PixelData: { vr: 'OW', value: new Uint8Array(pixels.buffer) },
        ...(typeof more === 'function' ? more(i) : more),
      }),
    ),
  );
}

/** Mirrored and coarser than the CT, with an SUV of 3 in the spot. */
export const writePet = (folder, spot, more = {}) =>
  writeScan(
    join(folder, `pet${more.SeriesNumber ?? 2}`),
    ball(spot, 22, 3000),
    {
      ...{ size: 40, spacing: [2, 2], orientation: [-1, 0, 0, 0, 1, 0], offsets: evenly(21, 3) },
      rescale: () => ({ slope: 1, intercept: 0 }),
    },
    {
      SOPClassUID: '1.2.840.10008.5.1.4.1.1.128',
      ...{ Modality: 'PT', SeriesNumber: 2, Units: 'BQML', DecayCorrection: 'ADMIN', PatientWeight: 70 },
      RadiopharmaceuticalInformationSequence: [{ RadionuclideTotalDose: 7e7 }],
      ...more,
    },
  );
