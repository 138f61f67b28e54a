import { join } from 'node:path';
import { scanned } from '#app/volume/testing/phantom';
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
