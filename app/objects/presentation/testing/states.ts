import { parseFile } from '../../../dicom/parse-file';
import { encodeFile } from '../../../dicom/write-file';
import { UNTURNED } from '../../../imaging/spatial';
import { defaultVoi } from '../../../imaging/pipeline';
import { frameIn } from '../../../imaging/testing/images';
import { shapesOf, shutterOf } from '../../markup/shapes';
import { describeFrame } from '../describe';
import { readState } from '../read-state';
import { GRAYSCALE_STATE } from '../state';
import { writeStates } from '../write-state';

export const destination = {
  authorship: {
    user: 'Reader^Test',
    role: 'Radiologist',
    stationName: 'STATION',
    deviceSerialNumber: '1',
    institution: '',
    at: new Date(2024, 1, 3, 4, 5, 6),
  },
  seriesNumber: 9,
};

/** The attributes of a foreign grayscale state for the images with these UIDs. */
export const foreignState = (attributes = {}, uids = ['2.25.1']) => ({
  SOPClassUID: GRAYSCALE_STATE,
  SOPInstanceUID: '2.25.99',
  Modality: 'PR',
  ReferencedSeriesSequence: [
    { ReferencedImageSequence: uids.map((uid) => ({ ReferencedSOPInstanceUID: uid })) },
  ],
  ...attributes,
});

export const stateOf = (attributes) => readState(parseFile(encodeFile(attributes)).dataSet);

/** A frame of a file as it is first shown, but for `changes`. */
export function savedFrame(file, { frameNumber = 1, markups = [], ...changes } = {}) {
  const frame = frameIn(file, frameNumber);
  const { columns, rows, aspectRatio } = frame;
  return {
    image: describeFrame(parseFile(file).dataSet, frameNumber),
    voi: defaultVoi(frame),
    invert: false,
    spatial: UNTURNED,
    area: {
      rectangle: { left: 0, top: 0, right: columns, bottom: rows },
      size: { mode: 'SCALE TO FIT' },
      aspectRatio,
    },
    markups,
    markupShapes: markups.flatMap((markup) => shapesOf(markup, frame)),
    shutter: shutterOf(markups, aspectRatio),
    ...changes,
  };
}

export const write = (frames, label = '') => writeStates(frames, { label, description: '' }, destination);

export const markup = (kind, points, more = {}) => ({
  id: kind,
  kind,
  image: { uid: '2.25.1', frame: 1 },
  points,
  createdAt: 1,
  ...more,
});
