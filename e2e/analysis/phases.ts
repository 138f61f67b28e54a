import { join } from 'node:path';
import { slice, upTo, words, writeImage } from '../window/images.ts';

/** Three phases, 90 s apart, of four slices. The right half goes from 100 to 200 and 150, and the first column is 0. */
export const writePhases = (folder) =>
  [100, 200, 150].flatMap((value, phase) =>
    upTo(4).map((z) =>
      writeImage(
        join(folder, `${phase}-${z}.dcm`),
        slice(z, 0, {
          ...{ SOPClassUID: '1.2.840.10008.5.1.4.1.1.4', Modality: 'MR', InstanceNumber: 10 * phase + z },
          ...{
            TemporalPositionIdentifier: phase + 1,
            AcquisitionTime: ['100000', '100130', '100300'][phase],
          },
          PixelData: words((x) => (x === 0 ? 0 : x < 32 ? 100 : value)),
        }),
      ),
    ),
  );
