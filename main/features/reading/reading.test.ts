import { expect, test } from 'vitest';
import { parseFile } from '#app/dicom/parse-file';
import { encodeFile } from '#app/dicom/write-file';
import { ctSlice } from '../../library/testing/harness';
import { clinicalContext } from './clinical-context';
import { isOfPatient } from './remote-priors';

const jane = {
  PatientName: 'Doe^Jane',
  PatientID: 'P1',
  IssuerOfPatientID: 'EAST',
  PatientBirthDate: '19700203',
  PatientSex: 'F',
};

test.each([
  [{}, {}, true],
  [{}, { PatientName: 'DOE^JANE', IssuerOfPatientID: '' }, true],
  [{}, { PatientID: 'p1' }, false],
  [{}, { IssuerOfPatientID: 'WEST' }, false],
  [{}, { PatientName: 'Doe^June' }, false],
  [{}, { PatientName: '' }, false],
  [{}, { PatientBirthDate: '19700204' }, false],
  [{}, { PatientBirthDate: '' }, false],
  [{}, { PatientSex: 'M' }, false],
  [{ PatientBirthDate: '' }, { PatientBirthDate: '' }, true],
  [{ PatientBirthDate: '' }, { PatientBirthDate: '', IssuerOfPatientID: '' }, false],
])("with %j here and %j at the node, a study is the patient's: %s", (here, there, isOwn) =>
  expect(isOfPatient({ ...jane, ...here }, { ...jane, ...there })).toBe(isOwn),
);

const { dataSet: image } = parseFile(
  encodeFile(
    ctSlice(1, {
      ReferringPhysicianName: 'Ref^Ann',
      AdditionalPatientHistory: 'Smoker',
      RequestAttributesSequence: [{ ReasonForTheRequestedProcedure: 'Cough' }],
    }),
  ),
);
const order = {
  ...jane,
  ...{ ReasonForTheRequestedProcedure: 'Embolism?', ReasonForStudy: 'Embolism?' },
  ...{ MedicalAlerts: 'Pacemaker', Allergies: 'Iodine\\Latex' },
};

test('the order gives what it has, once, and the images the rest', () =>
  expect(clinicalContext(jane, order, image)).toEqual({
    question: 'Embolism?',
    history: 'Smoker',
    alerts: 'Pacemaker\nAllergies: Iodine, Latex',
    referrer: 'Ref, Ann',
  }));

test("another patient's order under the same numbers is left out", () =>
  expect(clinicalContext(jane, { ...order, PatientName: 'Roe^Ann' }, image)).toMatchObject({
    question: 'Cough',
    alerts: '',
  }));
