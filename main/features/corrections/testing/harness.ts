import { parseFile } from '#app/dicom/parse-file';
import { encodeFile } from '#app/dicom/write-file';
import { writeSelection } from '#app/objects/key-objects/selection';
import { OF_INTEREST } from '#app/objects/key-objects/titles';
import { evidenceOf } from '#app/objects/sr/references';
import { task } from '../../../library/testing/harness';
import { applyCorrection } from '../apply';

export const authorship = {
  user: 'Test^User',
  role: '',
  stationName: 'VIEWBOX',
  deviceSerialNumber: '1',
  institution: '',
  at: new Date(2025, 0, 2, 3, 4, 5),
};

export const correct = ({ library }, changes, more = {}) =>
  applyCorrection(library, { changes, reason: 'CORRECT', who: 'Test^User', ...more }, authorship, task);

export const parsed = (attributes) => parseFile(encodeFile(attributes)).dataSet;

export const keyImages = (seriesNumber, ...slices) =>
  writeSelection(
    {
      title: OF_INTEREST,
      description: '',
      supersedes: [],
      images: slices.map((one) => evidenceOf(parsed(one))),
    },
    [{ source: parsed(slices[0]), destination: { authorship, seriesNumber } }],
  )[0];
