import { expect, onTestFinished, test, vi } from 'vitest';
import { parseFile } from '#app/dicom/parse-file';
import { encodeFile } from '#app/dicom/write-file';
import { writeFinal, writePreliminary } from '#app/objects/report/report';
import { storeOwn } from '../../library/intake';
import { ctSlice, openLibrary } from '../../library/testing/harness';
import { deliverReport } from './deliver-report';
import { sendMessage } from './hl7/client';

vi.mock('./hl7/client');

const jane = { PatientName: 'Doe^Jane', PatientID: 'P1', PatientBirthDate: '19700203', PatientSex: 'F' };
const draft = { procedure: '', findings: 'Normal.', impression: '', images: [] };
const authorship = { user: 'Ng^Al', role: '', stationName: 'V', deviceSerialNumber: '1', institution: '' };
const context = { authorship: { ...authorship, at: new Date() }, seriesNumber: 2 };
const sourceOf = (values) => parseFile(encodeFile(ctSlice(1, { ...jane, ...values }))).dataSet;
const finalOf = (values) =>
  writeFinal(sourceOf(values), draft, { name: 'Ng^Al', organization: 'A' }, context);

/** Stores the objects, and gives the fields of the OBR that is sent for the first. */
async function deliver(objects, known = []) {
  onTestFinished(() => vi.mocked(sendMessage).mockClear());
  const { library } = await openLibrary({ settings: { 'hl7.risHost': '127.0.0.1' } });
  for (const object of objects) await storeOwn(library, encodeFile(object));
  const orders = {
    having: (keyword, value) => known.filter((one) => one[keyword] === value),
    ofStudy: () => undefined,
  };
  const plan = { uid: objects[0].SOPInstanceUID, seed: '', at: '20240131' };
  await deliverReport({ library }, orders, plan, new AbortController().signal);
  return vi
    .mocked(sendMessage)
    .mock.lastCall?.[1].text.match(/OBR[^\r]*/)[0]
    .split('|');
}

test.each([
  { PatientName: 'Doe^Joan' },
  { PatientName: 'Doe^John', PatientBirthDate: '' },
  { PatientName: '' },
])('a report is not sent under the ID of a relative: %j', (values) =>
  expect(deliver([finalOf(values)], [jane])).rejects.toThrow('under another name'),
);

test('a middle name does not hold a report back', async () => {
  expect((await deliver([finalOf({ PatientName: 'DOE^JANE^Q' })], [jane]))[25]).toBe('F');
});

const RequestAttributesSequence = [{ AccessionNumber: 'OLD', PlacerOrderNumberImagingServiceRequest: 'PL0' }];

test('a corrected accession number is sent, and nothing of the former request', async () => {
  const obr = await deliver([finalOf({ AccessionNumber: 'NEW', RequestAttributesSequence })]);
  expect([obr[2], obr[3], obr[18]]).toEqual(['', 'NEW', 'NEW']);
});

test('an accession number that only the request has is checked too', async () => {
  const report = finalOf({ AccessionNumber: '', RequestAttributesSequence });
  await expect(deliver([report], [{ PatientID: 'P2', AccessionNumber: 'OLD' }])).rejects.toThrow(
    'another patient',
  );
});

test('a preliminary report does not follow a signed PDF', async () => {
  const preliminary = writePreliminary(sourceOf({}), draft, context);
  const pdf = {
    ...finalOf({}),
    SOPClassUID: '1.2.840.10008.5.1.4.1.1.104.1',
  };
  expect(await deliver([preliminary, pdf])).toBeUndefined();
  expect((await deliver([preliminary]))[25]).toBe('P');
});
