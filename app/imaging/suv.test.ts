import { expect, test } from 'vitest';
import { parseFile } from '../dicom/parse-file';
import { encodeFile } from '../dicom/write-file';
import { readSuvScale } from './suv';
import { frameOf } from './testing/images';
import { realValue, unitOf } from './values';

// 70 kg and 350 MBq, scanned one half-life after the injection: 2,500 Bq/ml is an SUV of 1.
function scaleOf({ drug = {}, ...overrides } = {}) {
  const attributes = {
    Modality: 'PT',
    Units: 'BQML',
    CorrectedImage: ['DECY', 'ATTN'],
    DecayCorrection: 'START',
    PatientWeight: 70,
    SeriesDate: '20240131',
    SeriesTime: '120000',
    AcquisitionDate: '20240131',
    AcquisitionTime: '121000',
    RadiopharmaceuticalInformationSequence: [
      {
        RadiopharmaceuticalStartTime: '101000',
        RadionuclideTotalDose: 350e6,
        RadionuclideHalfLife: 6600,
        ...drug,
      },
    ],
    ...overrides,
  };
  return readSuvScale(parseFile(encodeFile(attributes)).dataSet);
}

test.each([
  ['the usual case', {}, 2500],
  ['correction to the injection', { DecayCorrection: 'ADMIN' }, 5000],
  ['no correction', { DecayCorrection: 'NONE', AcquisitionTime: '115959', ActualFrameDuration: 2000 }, 2500],
  [
    'a scan after midnight',
    { SeriesTime: '005000', AcquisitionTime: '005000', drug: { RadiopharmaceuticalStartTime: '230000' } },
    2500,
  ],
  [
    'an injection days before',
    {
      drug: {
        RadiopharmaceuticalStartDateTime: '20240128120000',
        RadiopharmaceuticalStartTime: '120000',
        RadionuclideHalfLife: 259200,
      },
    },
    2500,
  ],
  [
    'an injection date that was shifted',
    { drug: { RadiopharmaceuticalStartDateTime: '19990101101000' } },
    2500,
  ],
  [
    'a series time from later processing',
    { SeriesTime: '170000', ActualFrameDuration: 2000, FrameReferenceTime: 601000 },
    2500,
  ],
  [
    "GE's own scan time",
    {
      SeriesTime: '170000',
      0x00090010: 'GEMS_PETD_01',
      0x0009100d: { vr: 'DT', value: '20240131120000.00' },
    },
    2500,
  ],
  [
    "Philips' counts",
    { Units: 'CNTS', 0x70530010: 'Philips PET Private Group', 0x70531000: { vr: 'DS', value: 0.002 } },
    500,
  ],
  ['an injection dated a day early', { drug: { RadiopharmaceuticalStartDateTime: '20240130101000' } }, 2500],
  [
    'an injection time in another zone',
    { TimezoneOffsetFromUTC: '+0100', drug: { RadiopharmaceuticalStartDateTime: '20240131091000+0000' } },
    2500,
  ],
  [
    "Siemens' own time, after the series time",
    { SeriesTime: '114000', 0x00710010: 'SIEMENS MED PT', 0x00711022: { vr: 'DT', value: '20240131120000' } },
    2500,
  ],
  ['values that are SUV already', { Units: 'GML' }, 1],
  ['a dose in MBq', { drug: { RadionuclideTotalDose: 350 } }, 2500],
  ['a weight in grams', { PatientWeight: 70_000 }, 2500],
  [
    "Philips' SUV factor with no creator",
    { Units: 'CNTS', Manufacturer: 'Philips Medical Systems', 0x70531000: { vr: 'DS', value: 0.002 } },
    500,
  ],
  [
    "Philips' activity factor in a later block",
    { Units: 'CNTS', 0x70530011: 'Philips PET Private Group', 0x70531109: { vr: 'DS', value: 5 } },
    500,
  ],
  [
    "GE's reference time, which is the frame's start",
    {
      Manufacturer: 'GE MEDICAL SYSTEMS',
      SeriesTime: '170000',
      ActualFrameDuration: 300_000,
      FrameReferenceTime: 600_000,
    },
    2500,
  ],
])('%s', (_, overrides, valueOfOne) => expect(scaleOf(overrides).factor * valueOfOne).toBeCloseTo(1, 6));

test.each([
  [{ PatientWeight: '' }, "The patient's weight is missing."],
  [{ PatientWeight: 900 }, "The patient's weight of 900 kg is not plausible."],
  [{ drug: { RadionuclideTotalDose: 35_000 } }, 'The injected dose of 35000 Bq is not plausible.'],
  [{ drug: { RadionuclideTotalDose: 10 } }, 'The injected dose of 10 could be in MBq or in mCi.'],
  [{ Units: 'GML', SUVType: 'IBW', PatientSize: 1.75 }, "The patient's sex is missing."],
  [
    { Units: 'CNTS', Manufacturer: 'Other', 0x70531000: { vr: 'DS', value: 0.002 } },
    'The values are in CNTS, not in becquerels per millilitre.',
  ],
  [{ drug: { RadiopharmaceuticalStartTime: undefined } }, 'The injection time is missing.'],
  [
    { drug: { RadiopharmaceuticalStartTime: '150000' } },
    'The injection time is not plausible for this scan.',
  ],
  [
    { drug: { RadiopharmaceuticalStartDateTime: '20240131091000' } },
    'The file gives two different injection times.',
  ],
  [{ CorrectedImage: 'DECY' }, 'The image is not corrected for attenuation.'],
  [{ Units: 'GML', SUVType: 'LBM' }, "The patient's height is missing."],
  [{ Units: 'CNTS' }, 'The values are in CNTS, not in becquerels per millilitre.'],
])('%o gives no SUV', (overrides, missing) => expect(scaleOf(overrides)).toEqual({ missing }));

// At 70 kg and 1.75 m.
test.each([
  ['GML', 'LBM', 'M', 57.8],
  ['GML', 'LBMJAMES128', 'M', 56.52],
  ['GML', 'LBMJAMES128', 'F', 51.22],
  ['GML', 'LBMJANMA', 'M', 55.857],
  ['GML', 'LBMJANMA', 'F', 45.198],
  ['GML', 'IBW', 'F', 66.43],
  ['GML', 'IBW', 'O', 69.405],
  ['CM2ML', 'BSA', '', 18.481],
])('%s by %s for sex "%s" stands for %d kg', (Units, SUVType, PatientSex, kilograms) =>
  expect(70 / scaleOf({ Units, SUVType, PatientSex, PatientSize: 1.75 }).factor).toBeCloseTo(kilograms, 2),
);

test.each([
  [
    'corrected for decay',
    'Bq/ml',
    2500,
    { DecayCorrected: 'YES', DecayCorrectionDateTime: '20240131120000' },
  ],
  ['not corrected', 'Bq/ml', 1250, { DecayCorrected: 'NO' }],
  ['in SUV', 'g/ml{SUVbw}', 1, { DecayCorrected: 'YES' }],
])('enhanced PET %s reads in SUV', (_, CodeValue, slope, more) => {
  const drug = {
    RadiopharmaceuticalStartDateTime: '20240131101000',
    RadionuclideTotalDose: 350,
    RadionuclideHalfLife: 6600,
  };
  const frame = frameOf([3], {
    Modality: 'PT',
    PatientWeight: 70,
    RadiopharmaceuticalInformationSequence: [drug],
    PerFrameFunctionalGroupsSequence: [
      {
        FrameContentSequence: [{ FrameReferenceDateTime: '20240131135000' }],
        RealWorldValueMappingSequence: [
          { MeasurementUnitsCodeSequence: [{ CodeValue }], RealWorldValueSlope: slope },
        ],
      },
    ],
    ...more,
  });
  expect([realValue(frame, 0), unitOf(frame)]).toEqual([expect.closeTo(3, 6), 'SUVbw']);
});
