import { describe, expect, test } from 'vitest';
import { tagOf } from '#app/dicom/dictionary';
import { parseFile } from '#app/dicom/parse-file';
import { encodeDataSet } from '#app/dicom/write-data-set';
import { encodeFile } from '#app/dicom/write-file';
import { inExplicit } from '#main/dimse/testing/scripted-peer';
import { describe as describeObject } from '#main/library/description';
import { listMatches } from '#main/library/list';
import { ctSlice, range } from '#main/library/testing/harness';
import { ask, call, exchange, knownNode, startServing } from '../testing/served';
import { models } from './models';

const STUDY = models.study.find;
const PATIENT = models.patient.find;
const encode = (attributes) => encodeDataSet(attributes, { explicitVr: true, littleEndian: true });
const code = (CodeValue) => [{ CodeValue, CodingSchemeDesignator: 'DCM', CodeMeaning: `Title ${CodeValue}` }];

const objects = [
  ctSlice(1, {
    RequestAttributesSequence: [
      { RequestedProcedureID: 'R1', ScheduledProcedureStepID: 'S1' },
      { RequestedProcedureID: 'R2', ScheduledProcedureStepID: 'S2' },
    ],
    ObservationDateTime: '20240131233000-0500',
  }),
  ctSlice(2, { ObservationDateTime: '20230601' }),
  ctSlice(1, {
    series: 2,
    Modality: 'SR',
    ConceptNameCodeSequence: code('126000'),
    ReferencedRequestSequence: [
      { AccessionNumber: 'X', RequestedProcedureCodeSequence: code('P1') },
      { AccessionNumber: 'Y', RequestedProcedureCodeSequence: code('P2') },
    ],
  }),
  ctSlice(1, { study: 2, StudyDate: '20230505', StudyTime: '0800', Modality: 'MR' }),
  ctSlice(1, { study: 3, PatientID: 'B-2', PatientName: 'MÜLLER^Anna', StudyDate: '20220101' }),
  ctSlice(1, { study: 4, PatientID: '', PatientName: 'ΑΒ^ΓΔ', StudyDate: '20210101' }),
  ctSlice(1, { study: 5, PatientID: '', PatientName: 'Nobody', StudyDate: '' }),
].map((object) => ({ ...object, SpecificCharacterSet: 'ISO_IR 192' }));

/** Only the index is filled, which is all that a query reads. */
function indexStudies({ harness }, count) {
  const { catalog } = harness.library;
  for (const study of range(count, 100))
    catalog.add(
      describeObject(parseFile(encodeFile(ctSlice(1, { study })))),
      { path: `${study}`, size: 0, checksum: '' },
      0,
    );
}

describe('matching', () => {
  test('each kind of key finds its studies', async () => {
    const { port } = await startServing(objects);
    for (const [keys, found] of [
      [{}, '12345'],
      [{ PatientName: '*' }, '12345'],
      [{ PatientName: 'müller^anna' }, '3'],
      [{ PatientName: 'αβ*' }, '4'],
      [{ PatientID: 'a-1' }, ''],
      [{ PatientID: '?-?' }, '123'],
      [{ AccessionNumber: 'ACC2' }, '2'],
      [{ StudyDate: '20220101-20230505' }, '23'],
      [{ StudyDate: '-2021.12.31' }, '4'],
      [{ StudyTime: '07:00-08:00' }, '2'],
      [{ ModalitiesInStudy: 'SR\\MR' }, '12'],
      [{ StudyInstanceUID: '2.25.3\\2.25.9\\2.25.1' }, '13'],
    ]) {
      const asked = { QueryRetrieveLevel: 'STUDY', StudyInstanceUID: '', ...keys };
      const { rows, final, pending } = await exchange(port, STUDY, asked);
      expect(rows.map((row) => row.StudyInstanceUID.at(-1)).join(''), JSON.stringify(keys)).toBe(found);
      expect(pending.every(({ status }) => status === 0xff00)).toBe(true);
      expect(final).toMatchObject({ status: 0, data: undefined });
    }
  });

  test('moments match by range, and across time zones', async () => {
    const { port } = await startServing(objects);
    const series = { QueryRetrieveLevel: 'IMAGE', StudyInstanceUID: '2.25.1', SeriesInstanceUID: '2.25.1.1' };
    for (const [ObservationDateTime, found] of [
      ['2023-2024', '12'],
      ['2023', '2'],
      ['20240131', '1'],
      ['202402010430+0000', '1'],
      ['20240131+0000', ''],
      ['202401312000-0800-202401312100-0800', '1'],
    ]) {
      const { rows } = await exchange(port, STUDY, { ...series, InstanceNumber: '', ObservationDateTime });
      expect(rows.map((row) => row.InstanceNumber).join(''), ObservationDateTime).toBe(found);
    }
  });

  test('a sequence matches within one item, and only the matching items return', async () => {
    const { port } = await startServing(objects);
    const steps = async (procedure, step) => {
      const { rows } = await exchange(port, STUDY, {
        QueryRetrieveLevel: 'SERIES',
        StudyInstanceUID: '2.25.1',
        'RequestAttributesSequence.RequestedProcedureID': procedure,
        'RequestAttributesSequence.ScheduledProcedureStepID': step,
      });
      return rows.map((row) => row['RequestAttributesSequence.ScheduledProcedureStepID']);
    };
    expect(await steps('R2', '')).toEqual(['S2']);
    expect(await steps('R1', 'S2')).toEqual([]);
    expect(await steps('', '')).toEqual(['S1\\S2', '']);
  });

  test('nested sequences match, and an empty one returns whole', async () => {
    const { port, harness } = await startServing(objects);
    const nested = 'ReferencedRequestSequence.RequestedProcedureCodeSequence.CodeValue';
    const keys = { [nested]: 'P2', 'ReferencedRequestSequence.AccessionNumber': '' };
    const { rows, dataSets } = await exchange(
      port,
      STUDY,
      { QueryRetrieveLevel: 'IMAGE', ConceptNameCodeSequence: '', ...keys },
      { relational: true },
    );
    expect(rows).toMatchObject([{ [nested]: 'P2', 'ReferencedRequestSequence.AccessionNumber': 'Y' }]);
    expect(dataSets[0].item('ConceptNameCodeSequence').string('CodeMeaning')).toBe('Title 126000');
    expect(listMatches(harness.library.catalog, 'instance', keys)).toMatchObject([
      { SOPInstanceUID: '2.25.1.2.1', 'ReferencedRequestSequence.AccessionNumber': 'X\\Y' },
    ]);
    expect(listMatches(harness.library.catalog, 'study', keys)).toHaveLength(1);
  });

  test('a patient is given once, with counts, and patients without an ID stay apart', async () => {
    const { port } = await startServing(objects);
    const keys = {
      QueryRetrieveLevel: 'PATIENT',
      PatientName: '',
      NumberOfPatientRelatedStudies: '',
      NumberOfPatientRelatedInstances: '',
    };
    for (const model of [PATIENT, models['patient-study'].find]) {
      const { rows } = await exchange(port, model, keys);
      expect(rows.map((row) => Object.values(row).slice(1).join(' '))).toEqual([
        'Test^Alpha 2 4',
        'MÜLLER^Anna 1 1',
        'ΑΒ^ΓΔ 1 1',
        'Nobody 1 1',
      ]);
    }
  });

  test('an object that belongs to no study is not offered', async () => {
    const { port } = await startServing([
      { SOPClassUID: '1.2.840.10008.5.1.4.38.1', SOPInstanceUID: '2.25.7' },
    ]);
    expect((await exchange(port, STUDY, { QueryRetrieveLevel: 'STUDY' })).rows).toEqual([]);
  });
});

describe('answers', () => {
  test('carry what was asked, where to retrieve, and no more', async () => {
    const { port } = await startServing(objects);
    const keys = {
      QueryRetrieveLevel: 'STUDY',
      AccessionNumber: 'ACC1',
      InstanceAvailability: 'ONLINE',
      ModalitiesInStudy: '',
      NumberOfStudyRelatedSeries: '',
      NumberOfStudyRelatedInstances: '',
    };
    const { dataSets, rows, pending } = await exchange(port, STUDY, { ...keys, InstanceAvailability: '' });
    expect(rows).toEqual([
      {
        ...keys,
        ModalitiesInStudy: 'CT\\SR',
        NumberOfStudyRelatedSeries: '2',
        NumberOfStudyRelatedInstances: '3',
      },
    ]);
    expect(pending[0].status).toBe(0xff00);
    expect(dataSets[0].string('RetrieveAETitle')).toBe('VIEWBOX');
    expect(dataSets[0].elements).toHaveLength(8);
  });

  test('warn of keys that are not supported, and leave them out', async () => {
    const { port } = await startServing(objects);
    for (const key of [{ PatientWeight: '' }, { 0x00091001: { vr: 'LO', value: 'x' } }, { Modality: 'MR' }]) {
      const { pending, dataSets } = await exchange(
        port,
        STUDY,
        encode({ QueryRetrieveLevel: 'STUDY', ...key }),
      );
      expect(pending.map(({ status }) => status)).toEqual(Array(5).fill(0xff01));
      expect(dataSets[0].elements).toHaveLength(3);
    }
  });

  test('use the node’s character set where it fits, and it is assumed of an undeclared query', async () => {
    const { port } = await startServing(objects, {
      nodes: [knownNode('CLIENT', { characterSet: 'ISO_IR 126' })],
    });
    const named = async (PatientName, SpecificCharacterSet) => {
      const identifier = encode({ QueryRetrieveLevel: 'STUDY', PatientName, SpecificCharacterSet });
      const [answer] = (await exchange(port, STUDY, identifier)).dataSets;
      return [answer.declaredCharacterSet, Buffer.from(answer.bytes('PatientName')).toString('hex')];
    };
    expect(await named(Uint8Array.of(0xc1, 0x2a))).toEqual(['ISO_IR 126', 'c1c25ec3c420']);
    expect(await named('MÜ*', 'ISO_IR 100')).toEqual([
      'ISO_IR 192',
      Buffer.from('MÜLLER^Anna').toString('hex'),
    ]);
  });

  test('end in A700 past the cap, but not at it', async () => {
    const station = await startServing(objects, { network: { maxAnswers: 5 } });
    const all = () => exchange(station.port, STUDY, { QueryRetrieveLevel: 'STUDY' });
    expect((await all()).final.status).toBe(0);
    station.settings.network.maxAnswers = 4;
    expect(await all()).toMatchObject({ pending: { length: 4 }, final: { status: 0xa700, data: undefined } });
  });

  test('stop at a C-CANCEL, and the association goes on to give them all', async () => {
    const station = await startServing([]);
    indexStudies(station, 1200);
    const association = await call(station.port, [inExplicit(STUDY)]);
    const keys = { QueryRetrieveLevel: 'STUDY', StudyInstanceUID: '' };
    for (const cancelAfter of [0, 1]) {
      const [cancel, statuses] = [new AbortController(), []];
      if (cancelAfter === 0) cancel.abort();
      for await (const { status } of ask(association, STUDY, keys, { cancel: cancel.signal }))
        if (statuses.push(status) === cancelAfter) cancel.abort();
      expect(statuses.at(-1)).toBe(0xfe00);
      expect(statuses.length).toBeLessThan(600);
    }
    const all = await Array.fromAsync(ask(association, STUDY, keys));
    expect(all.pop().status).toBe(0);
    expect(new Set(all.map(({ data }) => data.toString())).size).toBe(1200);
  });
});

test('a relational query needs no key above its level, and matches on those below', async () => {
  const { port } = await startServing(objects);
  const relationally = (model, keys) => exchange(port, model, keys, { relational: true });
  const series = await relationally(PATIENT, { QueryRetrieveLevel: 'SERIES', Modality: 'MR', StudyDate: '' });
  expect(series.rows).toMatchObject([{ StudyDate: '20230505' }]);
  expect([...series.association.terms.contexts[0].extended]).toEqual([1, 0, 0]);
  const patients = await relationally(PATIENT, {
    QueryRetrieveLevel: 'PATIENT',
    PatientID: '',
    Modality: 'SR',
  });
  expect(patients.rows).toMatchObject([{ PatientID: 'A-1' }]);
});

test('an invalid identifier gets A900, and names the attribute', async () => {
  const station = await startServing(objects);
  for (const [model, keys, offending] of [
    [STUDY, { PatientID: '' }, 'QueryRetrieveLevel'],
    [STUDY, { QueryRetrieveLevel: 'PATIENT' }, 'QueryRetrieveLevel'],
    [models['patient-study'].find, { QueryRetrieveLevel: 'SERIES' }, 'QueryRetrieveLevel'],
    [STUDY, { QueryRetrieveLevel: 'SERIES' }, 'StudyInstanceUID'],
    [STUDY, { QueryRetrieveLevel: 'SERIES', StudyInstanceUID: '2.25.1\\2.25.2' }, 'StudyInstanceUID'],
    [PATIENT, { QueryRetrieveLevel: 'STUDY', PatientID: 'A*' }, 'PatientID'],
    [STUDY, { QueryRetrieveLevel: 'STUDY', PatientBirthDate: '1970*' }, 'PatientBirthDate'],
    [STUDY, { QueryRetrieveLevel: 'STUDY', PatientName: '*a'.repeat(600) }, 'PatientName'],
    [
      STUDY,
      encode({ QueryRetrieveLevel: 'STUDY', ConceptNameCodeSequence: [{}, {}] }),
      'ConceptNameCodeSequence',
    ],
    [STUDY, encode({ QueryRetrieveLevel: 'STUDY', PatientID: 'ABCDEF' }).subarray(0, -4), undefined],
  ]) {
    const { final, pending } = await exchange(station.port, model, keys);
    expect([final.status, pending.length, final.data]).toEqual([0xa900, 0, undefined]);
    expect(final.command.OffendingElement).toEqual(offending && [tagOf(offending)]);
  }
  expect(station.notices).toHaveLength(10);
  expect(station.notices.join()).not.toContain('1970');
});

test('a fault of the index gets C001 or A701, and the association lives', async () => {
  const { port, harness } = await startServing(objects);
  harness.library.catalog.db.close();
  const keys = { QueryRetrieveLevel: 'STUDY', StudyInstanceUID: '2.25.1' };
  expect((await exchange(port, STUDY, keys)).final.status).toBe(0xc001);
  expect((await exchange(port, models.study.get, keys)).final.status).toBe(0xa701);
});
