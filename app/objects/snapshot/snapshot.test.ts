import { expect, test } from 'vitest';
import { parseFile } from '../../dicom/parse-file';
import { imageFile } from '../../imaging/testing/images';
import { mayBeBurnedIn } from './snapshot';

const slice = { SOPClassUID: '1.2.840.10008.5.1.4.1.1.2', Modality: 'CT', ImagePositionPatient: [0, 0, 0] };

test.each([
  [{}, false],
  [{ ImageType: ['DERIVED', 'SECONDARY', 'SCREEN SAVE'] }, true],
  [{ SeriesDescription: 'Dose Report' }, true],
  [{ SOPClassUID: '1.2.840.10008.5.1.4.1.1.7' }, true],
])('a picture made from a CT with %j may have text in it: %s', (attributes, expected) =>
  expect(mayBeBurnedIn(parseFile(imageFile([0], { ...slice, ...attributes })).dataSet)).toBe(expected),
);
