import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parseFile } from '#app/dicom/parse-file';
import { placeFrames } from '#app/imaging/placement';
import { readFrame } from '#app/imaging/read-frame';
import { copyOf } from '#main/features/deidentify/testing/run';
import { filesUnder, hasSharedData, sharedData } from '../support/data.ts';

/** What decides how the first frame looks and measures, and where each frame lies. */
function readingOf(bytes) {
  const file = parseFile(bytes);
  const { description } = readFrame(file, 1);
  const { modalityTransform, unit, vois, inverted, scale, regions, laterality, view, suv } = description;
  return {
    ...{ modalityTransform, unit, inverted, scale, regions, laterality, view },
    vois: vois.map((voi) => ({ ...voi, explanation: '' })),
    suv: suv?.factor?.toPrecision(9),
    places: placeFrames(file.dataSet).map((place) => ({ ...place, time: 0, frameOfReference: '' })),
  };
}

describe.skipIf(!hasSharedData)('real images', () => {
  test('display, measure and give SUVs as before', async () => {
    const paths = [
      ...['pixels', 'series/enhanced'].flatMap((name) => filesUnder(join(sharedData, name))),
      ...['pet-suv-reference', 'sarcoma-two-studies/2000-09-07-pet'].map(
        (name) => filesUnder(join(sharedData, 'series', name))[0],
      ),
    ];
    const [before, after] = [{}, {}];
    for (const path of paths) {
      const [name, bytes] = [relative(sharedData, path), readFileSync(path)];
      try {
        before[name] = readingOf(bytes);
      } catch {
        continue;
      }
      after[name] = readingOf((await copyOf(bytes, { profile: { keepPatientCharacteristics: true } })).bytes);
    }
    expect(Object.values(before).filter(({ suv }) => suv).length).toBeGreaterThan(1);
    expect(after).toEqual(before);
  });
});
