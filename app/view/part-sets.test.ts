import { expect, test } from 'vitest';
import { parseFile } from '../dicom/parse-file';
import { frameIn, imageFile, instanceOf } from '../imaging/testing/images';
import { readSegmentation } from '../objects/segmentation/read-segmentation';
import { overlayAdditions } from './part-sets';
import { layOutStudy, placeOf } from './study';

/** It covers the second pixel of four. */
function segmentationOf(source) {
  const file = imageFile([0, 1, 0, 0], {
    SegmentationType: 'BINARY',
    SegmentSequence: [{ SegmentNumber: 1, SegmentLabel: 'Lesion' }],
    PerFrameFunctionalGroupsSequence: [{ DerivationImageSequence: [{ SourceImageSequence: [source] }] }],
  });
  return readSegmentation(parseFile(file).dataSet, async (number) => frameIn(file, number));
}

const loop = { NumberOfFrames: 2, Columns: 4 };
const instances = [
  instanceOf('2.25.1', loop),
  instanceOf('2.25.2', { Columns: 4 }),
  instanceOf('2.25.3', { Columns: 8 }),
];
const study = layOutStudy({ study: { uid: '2.25.9' }, series: [{ uid: '2.25.8', instances }] });

test.each([
  [{ ReferencedSOPInstanceUID: '2.25.2' }, ['2.25.2 1']],
  [{ ReferencedSOPInstanceUID: '2.25.1', ReferencedFrameNumber: 2 }, ['2.25.1 2']],
  [{ ReferencedSOPInstanceUID: '2.25.3' }, []],
])('a segment tied by %j alone lies on the images %j', async (source, expected) => {
  const loaded = new Map([['seg', { set: await segmentationOf(source) }]]);
  const covered = study.stacks
    .flatMap(({ images }) => images)
    .filter((image) => {
      const [tint] = overlayAdditions(placeOf(study, image), [{ uid: 'seg', parts: [1] }], loaded).tints;
      if (tint) expect([3, 7, 11, 15].map((alpha) => tint[alpha] > 0)).toEqual([false, true, false, false]);
      return tint;
    });
  expect(covered.map(({ uid, frame }) => `${uid} ${frame}`)).toEqual(expected);
});

test("one that says its pixels are not its image's is refused", () =>
  expect(
    segmentationOf({ ReferencedSOPInstanceUID: '2.25.2', SpatialLocationsPreserved: 'NO' }),
  ).rejects.toThrow('not every frame names an image'));
