import { expect, test } from 'vitest';
import { ctSlice } from '#main/library/testing/harness';
import { exchange, knownNode, startServing } from '../testing/served';
import { gather, startStation, stored } from '../testing/station';
import { models } from './models';

const stranger = { PatientName: 'Other^Beta', PatientBirthDate: '19800101' };
const patient = { QueryRetrieveLevel: 'PATIENT', PatientID: 'A-1' };

async function serving(second) {
  const got = [];
  const destination = await startStation({
    network: { calledTitle: 'any' },
    async receive({ sopInstanceUid }, data) {
      await gather(data);
      got.push(sopInstanceUid);
      return stored(sopInstanceUid);
    },
  });
  const nodes = [knownNode('CLIENT'), knownNode('ARCHIVE', { port: destination.port })];
  const { port } = await startServing(
    [ctSlice(1, { IssuerOfPatientID: 'HERE' }), ctSlice(1, { study: 2, ...second })],
    { nodes },
  );
  const move = async (keys) => {
    const { final } = await exchange(port, models.patient.move, keys, { MoveDestination: 'ARCHIVE' });
    return [final.status, got.splice(0)];
  };
  return { port, move };
}

test.each([stranger, { IssuerOfPatientID: 'THERE' }])(
  'an ID that two patients share retrieves neither: %o',
  async (second) => {
    const { port, move } = await serving(second);
    expect(await move(patient)).toEqual([0xa900, []]);
    expect((await exchange(port, models.patient.get, patient)).final.status).toBe(0xa900);
    expect((await exchange(port, models.patient.find, patient)).pending).toHaveLength(2);
    expect(await move({ ...patient, QueryRetrieveLevel: 'STUDY', StudyInstanceUID: '2.25.2' })).toEqual([
      0,
      ['2.25.2.1.1'],
    ]);
  },
);

test('an issuer says which is meant', async () => {
  const { move } = await serving({ ...stranger, IssuerOfPatientID: 'THERE' });
  expect(await move({ ...patient, IssuerOfPatientID: 'THERE' })).toEqual([0, ['2.25.2.1.1']]);
});

test('a middle name makes no second patient', async () => {
  const { move } = await serving({ PatientName: 'TEST^ALPHA^B' });
  expect((await move(patient))[1]).toHaveLength(2);
});
