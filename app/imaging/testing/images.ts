import { parseFile } from '../../dicom/parse-file';
import { encodeFile } from '../../dicom/write-file';
import { completeFrame } from '../complete-frame';
import { renderFrame } from '../pipeline';
import { placeFrames } from '../placement';
import { readFrame } from '../read-frame';

export const AXIAL = [1, 0, 0, 0, 1, 0];

export const words = (values) => ({ vr: 'OW', value: new Uint8Array(Uint16Array.from(values).buffer) });
export const bytes = (values) => ({ vr: 'OB', value: Uint8Array.from(values) });

export const EIGHT_BITS = { BitsAllocated: 8, BitsStored: 8, HighBit: 7 };
export const TWELVE_BITS = { BitsStored: 12, HighBit: 11 };
export const RGB = {
  ...EIGHT_BITS,
  SamplesPerPixel: 3,
  PhotometricInterpretation: 'RGB',
  PlanarConfiguration: 0,
};

/** A Part 10 file of one row of 16-bit grey `values`, unless `attributes` say otherwise. */
export function imageFile(values, attributes = {}, syntax = undefined) {
  return encodeFile(
    {
      SOPClassUID: '1.2.840.10008.5.1.4.1.1.7',
      SOPInstanceUID: '2.25.1',
      SamplesPerPixel: 1,
      PhotometricInterpretation: 'MONOCHROME2',
      Rows: 1,
      Columns: values.length / (attributes.Rows ?? 1) / (attributes.SamplesPerPixel ?? 1),
      BitsAllocated: 16,
      BitsStored: 16,
      HighBit: 15,
      PixelRepresentation: 0,
      PixelData: attributes.BitsAllocated === 8 ? bytes(values) : words(values),
      ...attributes,
    },
    syntax,
  );
}

export const frameIn = (file, number = 1) => completeFrame(readFrame(parseFile(file), number));
export const frameOf = (values, attributes = {}, number = 1) =>
  frameIn(imageFile(values, attributes), number);
export const shown = (frame, options = {}) => [...renderFrame(frame, options).data];

/** An instance as the index would give it back. */
export function instanceOf(uid, attributes) {
  const frames = placeFrames(parseFile(imageFile([0], attributes)).dataSet);
  return {
    uid,
    revision: 'r',
    sopClassUid: '',
    instanceNumber: attributes.InstanceNumber ?? null,
    frames: JSON.parse(JSON.stringify(frames)),
  };
}
