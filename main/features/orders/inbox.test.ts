import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { stockMappings } from '#app/contract/orders/hl7-tables';
import { Feed, ListQuery } from '#app/contract/orders/orders';
import { message, order, pid, pv1, result } from '../../../e2e/support/mllp';
import { ownership } from '../../library/patient-identity';
import { framed, FrameReader } from './hl7/frames';
import { change, open } from './testing/inbox';
import { stepKeys, topKeys } from './worklist-keys';

describe('mapping', () => {
  test('the stock tables fill an order', () => {
    const { send, find } = open({ admissionIssuer: 'ADM' });
    const full = order(1, {
      PID: {
        3: 'A-1^^^HOSP&1.2&ISO~B-2',
        4: 'X1~X2',
        5: 'Doe^Jane^Q^JR^DR',
        7: '197002030405+0100',
        9: 'Roe^Jane',
        11: '1 Main St^^Town',
        13: '111',
        14: '222',
        17: 'CAT',
        22: 'N',
      },
      PV1: { 8: '1^Ref^Ann', 11: 'W^3', 15: 'A0~B6', 39: 'East', 44: '20240130080000' },
      ORC: { 10: '2^Clerk^Bo', 13: 'Windows', 14: '333', 17: 'ORTHO' },
      OBR: {
        4: 'C1^CT head^LOC^P1^Plain^99P',
        7: '202401311016',
        12: 'Calm',
        13: 'Pacemaker',
        16: '3^Req^Cy',
        27: '^^^^202401311045',
        30: 'WALK',
        31: 'Fall',
        34: '4&Tech&Di^202401310900',
      },
      more: ['TQ1|1||||||||S', 'AL1|1||I^Iodine', 'AL1|2||L^Latex', 'ZDS|2.25.1^^Application^DICOM'],
    });
    expect(send(full)).toBe('AA');
    // prettier-ignore
    expect(find()[0]).toMatchObject({
      PatientName: 'Doe^Jane^Q^DR^JR', PatientID: 'A-1', IssuerOfPatientID: 'HOSP', OtherPatientIDs: 'X1\\X2',
      OtherPatientNames: 'Roe^Jane', PatientBirthDate: '19700203', PatientBirthTime: '040500', PatientSex: 'F',
      PatientAddress: '1 Main St, Town', PatientTelephoneNumbers: '111\\222', EthnicGroup: 'N',
      PatientReligiousPreference: 'CAT', MedicalAlerts: 'Pacemaker', Allergies: 'Iodine\\Latex', PregnancyStatus: '3',
      PatientState: 'Calm', InstitutionName: 'East', AdmissionID: 'V1', IssuerOfAdmissionID: 'ADM',
      CurrentPatientLocation: 'W, 3', ReferringPhysicianName: 'Ref^Ann', AdmittingDate: '20240130', AdmittingTime: '080000',
      AccessionNumber: 'ACC1', PlacerOrderNumberImagingServiceRequest: 'PL1', FillerOrderNumberImagingServiceRequest: 'FL1',
      RequestingPhysician: 'Req^Cy', RequestingService: 'ORTHO', OrderEnteredBy: 'Clerk^Bo', OrderEntererLocation: 'Windows',
      OrderCallbackPhoneNumber: '333', RequestedProcedureID: 'RP1', ScheduledProcedureStepID: 'SPS1', ReasonForStudy: 'Fall',
      'RequestedProcedureCodeSequence.CodeValue': 'C1', 'ScheduledProtocolCodeSequence.CodingSchemeDesignator': '99P',
      RequestedProcedureDescription: 'CT head', ScheduledProcedureStepDescription: 'Plain',
      RequestedProcedurePriority: 'STAT', StudyPriorityID: 'HIGH', PatientTransportArrangements: 'WALK',
      ScheduledProcedureStepStatus: 'SCHEDULED', StudyDate: '20240131', StudyTime: '101600', StudyInstanceUID: '2.25.1',
      Modality: 'CT', ScheduledStationName: 'CT', ScheduledStationAETitle: 'VIEWBOX',
      ScheduledProcedureStepStartTime: '101500', ScheduledProcedureStepEndTime: '104500',
      ScheduledPerformingPhysicianName: 'Tech^Di',
    });
  });

  test('all that an order maps is a key of the worklist', () => {
    const mapped = [...stockMappings].filter(([, { group }]) => group !== 'Merge' && group !== 'Result');
    expect(
      mapped.filter(([name, { group }]) => !(group === 'Step' ? stepKeys : topKeys).includes(name)),
    ).toEqual([]);
  });

  test("the closest feed's own tables apply, and other senders are rejected", () => {
    const own = {
      application: 'RIS',
      facility: 'CLINIC',
      mappings: { PatientID: { source: 'PID-3[5=MR].1' }, AdmissionID: { source: '' } },
      lookups: { station: { CT: 'CT_1' } },
    };
    const { send, find } = open({ application: 'RIS' }, own);
    expect(send(order(1, { PID: { 3: '9^^^^SS~M-1^^^^MR' }, PV1: { 19: '' } }))).toBe('AA');
    expect(find()).toMatchObject([{ PatientID: 'M-1', ScheduledStationAETitle: 'CT_1' }]);
    expect(send(order(2, { MSH: { 3: 'LAB' } }))).toBe('AR');
    for (const source of ['PID5', 'PID-5 or', 'PID-5 PID-6', 'PID-5 via nothing', 'PID-5.3-1'])
      expect(Feed.safeParse({ name: 'x', mappings: { PatientName: { source } } }).success, source).toBe(
        false,
      );
  });

  test.each([
    ['', [...Buffer.from('MÜLLER')], 'MÜLLER'],
    ['ASCII', [...Buffer.from('Mü')], 'Mü'],
    ['8859/1', [0x4d, 0xfc], 'Mü'],
    ['UNICODE UTF-8', [...Buffer.from('山田')], '山田'],
    ['8859/5', [0xb8, 0xd2], 'Ив'],
    // The second byte of each is a delimiter in ASCII.
    ['GB 18030-2000', [0x81, 0x7c], '亅'],
    ['~ISO IR87', [0x1b, 0x24, 0x42, 0x4b, 0x5c, 0x1b, 0x28, 0x42], '本'],
    ['UNICODE UTF-8', [...Buffer.from('M\\XC3BC\\\\T\\')], 'Mü&'],
  ])('a name in "%s" is decoded', (set, bytes, name) => {
    const { send, find } = open();
    expect(
      send(order(1, { MSH: { 18: set }, PID: { 5: `${Buffer.from(bytes).toString('latin1')}^A` } })),
    ).toBe('AA');
    expect(find()[0].PatientName).toBe(`${name}^A`);
  });

  test('any delimiters and line ends give the same order', () => {
    const plain = order(1, { OBR: { 13: 'a\\F\\b \\E\\ c\\.br\\d' } });
    const marks = fc.shuffledSubarray([...'!#$%*;<>@|^~\\&'], { minLength: 5, maxLength: 5 });
    const property = fc.property(marks, fc.constantFrom('\r', '\n', '\r\n'), (set, end) => {
      const { take, find } = open();
      const ack = take(plain.replace(/[|^~\\&]/g, (one) => set['|^~\\&'.indexOf(one)]).replaceAll('\r', end));
      expect(ack).toContain(`MSA${set[0]}AA${set[0]}`);
      expect(find()[0]).toMatchObject({
        PatientName: 'Test^Alpha',
        ImagingServiceRequestComments: `a${set[0]}b ${set[3]} c\r\nd`,
      });
    });
    fc.assert(property, { seed: 8, numRuns: 25 });
  });
});

describe('acknowledgements', () => {
  test.each([
    ['AE', 'PatientID is missing (PID-3[id].1)', order(1, { PID: { 3: '' } })],
    ['AE', 'Set characterSet in hl7.feeds', order(1, { PID: { 5: 'M\xfc' } })],
    ['AR', 'test message (MSH-11)', order(1, { MSH: { 11: 'T' } })],
    ['AR', 'test message (MSH-11)', message('ADT^A08', [pid()], { 11: 'D^T' })],
    ['AE', 'PatientBirthDate (PID-7.1) is not a timestamp', order(1, { PID: { 7: '19700231' } })],
    ['AE', 'is longer than the 16 characters', order(1, { OBR: { 18: 'A'.repeat(17) } })],
    ['AE', 'not valid UNICODE UTF-8', order(1, { MSH: { 18: 'UNICODE UTF-8' }, PID: { 5: 'M\xfc' } })],
    ['AE', 'There is no such order', change('CA', 1)],
    ['AE', 'no order or study matches', result(1, [{ 5: 'Text' }])],
    ['AE', 'more than 200', order(1, { more: Array(201).fill('ORC|NW') })],
    ['AE', 'more than 500000', order(1, { more: [`ZZZ${'|'.repeat(500_001)}`] })],
    ['AE', 'PlacerOrderNumber', order(1, { more: ['ORC|NW||F2'] })],
    ['AR', 'SIU S12 is not supported', message('SIU^S12', [pid()])],
    ['AR', 'ADT A17 is not supported', message('ADT^A17', [pid()])],
    ['AR', 'MSH-12', order(1, { MSH: { 12: '2.1' } })],
    ['AR', 'does not start with an MSH', 'hello'],
  ])('%s: %s', (code, reason, text) => {
    const { take, store, log } = open();
    const ack = take(text);
    expect(ack).toContain(`MSA|${code}|`);
    expect(ack).toContain(reason);
    expect(store.db.all('SELECT * FROM patients')).toEqual([]);
    expect(log.texts(log.search(ListQuery.parse({ narrow: true }))[0].id).acknowledgement).toBe(ack);
  });

  test('what cannot be stored is not accepted, and is taken when sent again', () => {
    const { send, store, find } = open();
    const text = order(1);
    store.db.connection.exec('PRAGMA query_only = ON');
    expect(send(text)).toBe('AR');
    store.db.connection.exec('PRAGMA query_only = OFF');
    expect([send(text), find().length]).toEqual(['AA', 1]);
  });

  test('a repeat changes nothing, and a reused control ID is no repeat', () => {
    const { send, find } = open();
    const [first, start] = [order(1, { MSH: { 10: '1' } }), change('SC', 1, { 5: 'IP' })];
    const all = [
      first,
      start,
      change('CA', 1),
      first,
      order(1),
      start.replace('090000', '090500'),
      order(2, { MSH: { 10: '1' } }),
    ];
    expect(new Set(all.map(send))).toEqual(new Set(['AA']));
    expect(find().map((one) => one.ScheduledProcedureStepStatus)).toEqual(['CANCELLED', 'SCHEDULED']);
  });

  test('a trial keeps nothing', () => {
    const { inbox, feed, find, log } = open();
    expect(inbox.try(order(1, { PID: { 5: 'Ив' } }), feed)).toMatchObject({
      code: 'AA',
      values: [{ PatientName: 'Ив' }],
    });
    expect([find(), log.search(ListQuery.parse({}))]).toEqual([[], []]);
  });

  test('damaged messages get an answer and no internal fault, in whatever pieces they come', () => {
    const { take, send } = open();
    send(order(1));
    const samples = [
      order(2),
      order(1, { ORC: { 1: 'XO' } }),
      result(1, [{ 5: 'a\\.br\\b' }, { 2: 'ED', 5: '^^PDF^Base64^JVBERi0x' }]),
      message('ADT^A40', [pid({ 3: 'B' }), 'MRG|C']),
      message('ADT^A01', [pid(), pv1()]),
    ];
    const junk = fc.constantFrom(
      ...'|^~\\&\r\n\0\xff0 ',
      '""',
      '',
      '\\X',
      '\\XFF\\',
      '__proto__',
      'constructor',
      'OBR|',
      'Z'.repeat(300),
    );
    const edits = fc.array(fc.tuple(fc.nat(400), fc.nat(6), junk), { maxLength: 5 });
    const property = fc.property(
      fc.constantFrom(...samples),
      edits,
      fc.integer({ min: 1, max: 99 }),
      (sample, all, size) => {
        const text = all.reduce(
          (last, [at, cut, put]) => last.slice(0, at) + put + last.slice(at + cut),
          sample,
        );
        const [reader, stream, frames] = [new FrameReader(), framed(Buffer.from(text, 'latin1')), []];
        for (let at = 0; at < stream.length; at += size)
          frames.push(...reader.push(stream.subarray(at, at + size)));
        expect(frames.map(({ bytes }) => bytes.toString('latin1'))).toEqual([text]);
        const ack = take(text);
        expect(ack).toMatch(/^MSH.*\rMSA.A[AER]/);
        expect(ack).not.toContain('internal error');
      },
    );
    fc.assert(property, { seed: 8, numRuns: 800 });
  });

  test('a frame past the limit is refused, and the next is read', () => {
    const text = order(1);
    const frames = [...new FrameReader(100).push(Buffer.from(`junk\vbroken\v${text}\x1c\r\vnext\x1c\r`))];
    expect(frames.map(({ bytes, tooLong }) => [bytes.length, tooLong])).toEqual([
      [100, true],
      [4, false],
    ]);
    expect(open().take(frames[0].bytes.toString(), true)).toMatch(/MSA\|AE\|M.*longer than 32 MiB/);
  });
});

describe('orders and visits', () => {
  test('a change touches only what it names, of the step that it names', () => {
    const { send, find } = open();
    send(order(1, { OBR: { 13: 'Note', 31: 'Fall' } }));
    send(order(1, { OBR: { 20: 'SECOND' } }));
    expect(
      send(order(1, { ORC: { 1: 'XO', 7: '^^^202402010800' }, OBR: { 13: '""', 18: '', 19: '' } })),
    ).toBe('AA');
    expect(send(order(1, { ORC: { 1: 'DC' }, OBR: { 20: 'SECOND' } }))).toBe('AA');
    expect(send(order(1, { ORC: { 1: 'CA' }, OBR: { 20: 'THIRD' } }))).toBe('AE');
    expect(find()).toMatchObject([
      { ScheduledProcedureStepID: 'SECOND', ScheduledProcedureStepStatus: 'DISCONTINUED' },
      {
        AccessionNumber: 'ACC1',
        RequestedProcedureID: 'RP1',
        ScheduledProcedureStepStartDate: '20240201',
        ScheduledProcedureStepStatus: 'SCHEDULED',
        ImagingServiceRequestComments: '',
        ReasonForStudy: 'Fall',
      },
    ]);
  });

  test("no message gives one patient another's order", () => {
    const { send, find } = open();
    send(order(1));
    const PID = { 3: 'B-2' };
    const wrong = [
      order(1, { PID }),
      order(1, { PID, ORC: { 1: 'CA' } }),
      order(2, { PID, more: ['ZDS|2.25.1'] }),
      order(2, { PID: { 5: 'Other^One', 7: '19991231' } }),
      order(2, { PID: { 5: 'Other^One', 7: '' } }),
      result(1, [{ 5: 'x' }], { PID }),
    ];
    expect(wrong.map(send)).toEqual(Array(6).fill('AE'));
    expect(find()).toMatchObject([{ PatientName: 'Test^Alpha', ScheduledProcedureStepStatus: 'SCHEDULED' }]);
  });

  test('each ADT event moves the visit', () => {
    const { send, find } = open();
    send(order(1));
    for (const [event, fields, expected] of [
      ['A05', {}, { VisitStatusID: 'SCHEDULED' }],
      ['A04', {}, { VisitStatusID: 'ADMITTED' }],
      ['A01', { 3: 'W1', 44: '20240130' }, { CurrentPatientLocation: 'W1', AdmittingDate: '20240130' }],
      ['A02', { 3: 'W2' }, { CurrentPatientLocation: 'W2', VisitStatusID: 'ADMITTED' }],
      ['A12', {}, { CurrentPatientLocation: 'W1' }],
      ['A03', { 45: '20240202' }, { VisitStatusID: 'DISCHARGED', DischargeDate: '20240202' }],
      ['A13', {}, { VisitStatusID: 'ADMITTED', DischargeDate: '' }],
      ['A11', {}, { VisitStatusID: 'CREATED', AdmittingDate: '' }],
    ]) {
      expect(send(message(`ADT^${event}`, [pid(), pv1(fields)]))).toBe('AA');
      expect(find()[0], event).toMatchObject(expected);
    }
  });

  test('a merge takes orders and allergies along, and later orders follow it', () => {
    const { send, find } = open();
    send(order(1, { more: ['AL1|1||I^Iodine'] }));
    expect(send(message('ADT^A40', [pid({ 3: 'B-2', 5: 'Real^Name' }), 'MRG|A-1']))).toBe('AA');
    send(order(2));
    expect(find()).toMatchObject(
      Array(2).fill({ PatientID: 'B-2', PatientName: 'Real^Name', Allergies: 'Iodine' }),
    );
    expect(send(message('ADT^A40', [pid({ 3: 'C-3' }), 'MRG|A-1']))).toBe('AE');
  });

  test('a result under a merged ID must still describe the patient', () => {
    const { send } = open();
    send(order(1));
    send(message('ADT^A40', [pid({ 3: 'B-2', 5: 'Real^Name' }), 'MRG|A-1']));
    const names = ['Test^Alpha', 'Real^Name', 'Other^One'];
    expect(names.map((name) => send(result(1, [{ 5: name }], { PID: { 5: name } })))).toEqual([
      'AA',
      'AA',
      'AE',
    ]);
  });

  test('issuers that are named only by OID keep their patients apart', () => {
    const { send, find } = open();
    send(order(1, { PID: { 3: 'A-1^^^&2.25.71&ISO' } }));
    expect(send(message('ADT^A08', [pid({ 3: 'A-1^^^&2.25.72&ISO', 5: 'Other^One' })]))).toBe('AA');
    expect(find()).toMatchObject([{ PatientName: 'Test^Alpha', IssuerOfPatientID: '2.25.71' }]);
  });

  test('loosely written procedures, reasons, allergies and statuses keep their meaning', () => {
    const { send, find, libraryUpdates } = open();
    const OBR = { 4: 'C1^CT HEAD W & W/O CONTRAST^LOC^^CT HEAD', 31: '^Fall & headache' };
    send(order(1, { OBR, more: ['AL1|1||Latex & iodine'] }));
    expect(find()[0]).toMatchObject({
      RequestedProcedureDescription: 'CT HEAD W & W/O CONTRAST',
      'ScheduledProtocolCodeSequence.CodeMeaning': 'CT HEAD W & W/O CONTRAST',
      ReasonForStudy: 'Fall & headache',
      Allergies: 'Latex & iodine',
    });
    send(result(1, [{ 5: 'Normal.' }], { OBR: { 25: 'Final' } }));
    expect(libraryUpdates[0].result.final).toBe(true);
  });

  test('no part of a report is dropped in silence', () => {
    const { send, take, libraryUpdates } = open();
    send(order(1));
    const report = (...more) => result(1, []) + more.join('\r');
    const parts = [
      'NTE|1||Windows note',
      'OBX|1|TX|&GDT||There is a',
      'ADD| bleed.||||||F',
      'OBX|2|TX|&IMP||Bleed.',
    ];
    expect(send(report(...parts, 'NTE|1||Ward called.'))).toBe('AA');
    expect(libraryUpdates[0].result).toMatchObject({
      findings: 'There is a bleed.',
      impressions: expect.stringMatching(/^Bleed\.\s+Ward called\.$/),
    });
    expect(take(report('OBX|1|TX|||The first half', 'DSC|77'))).toMatch(/MSA\|AE.*fragments/);
    expect(libraryUpdates).toHaveLength(1);
  });

  test('the worklist matches periods, negations and defaults', () => {
    const { send, find } = open();
    ['202401300900', '202401302300', '202401310700', '202401311900'].forEach((start, i) =>
      send(order(i, { ORC: { 7: `^^^${start}` } })),
    );
    send(order(4, { ORC: { 7: '' }, OBR: { 24: '' } }));
    const found = (...args) => find(...args).map((one) => one.AccessionNumber);
    expect(
      found({
        ScheduledProcedureStepStartDate: '20240130-20240131',
        ScheduledProcedureStepStartTime: '1000-1800',
      }),
    ).toEqual(['ACC1', 'ACC2']);
    expect(found({ Modality: '!CT' })).toEqual([]);
    expect(found({ Modality: '!CT' }, { negation: true })).toEqual(['ACC4']);
    expect(
      found({ Modality: 'DX', ScheduledProcedureStepStartDate: '20250101-' }, { defaultModality: 'DX' }),
    ).toEqual(['ACC4']);
  });
});

test('a study is the patient’s only where more than its ID says so', () => {
  const person = (PatientName, PatientBirthDate, IssuerOfPatientID = '') => ({
    PatientName,
    PatientBirthDate,
    IssuerOfPatientID,
  });
  const owned = (studies, issuer, ...known) =>
    ownership(studies, issuer, known).own.map((one) => studies.indexOf(one));
  const [ann, bea] = [person('Doe^Ann', '19700101'), person('Doe^Bea', '19700101')];
  expect(owned([ann], '', person('Wed^Ann', '19700101'))).toEqual([0]);
  expect(owned([ann], '', person('DOE^ANN^M', '19700102'))).toEqual([0]);
  expect(owned([ann], '', person('Roe^Jo', '19900101'))).toEqual([]);
  expect(owned([ann], '', person('Roe^Jo', '19900101'), ann)).toEqual([0]);
  expect(owned([ann, bea], '', person('Wed^Ann', '19700101'))).toEqual([]);
  expect(owned([ann, bea], '', person('Wed^Ann', '19700101'), ann)).toEqual([0]);
  expect(owned([person('Doe^Ann', '19700101', 'THERE')], 'HERE', ann)).toEqual([]);
  expect(owned([person('Doe^Ann', '19700101', 'THERE')], '', ann)).toEqual([]);
  expect(owned([person('Trauma^One', '')], '', ann)).toEqual([]);
  expect(owned([person('Trauma^One', '', 'HERE')], 'HERE', ann)).toEqual([0]);
});

test('a study corrected to another accession number takes the priority of that order', () => {
  const { send, find, store } = open();
  expect([send(order(1)), send(order(2, { ORC: { 7: '^^^202401311015^^S' } }))]).toEqual(['AA', 'AA']);
  const priority = (AccessionNumber, PatientID = find()[0].PatientID) =>
    store.priorityOf({ StudyInstanceUID: '2.25.1', AccessionNumber, PatientID });
  expect(priority('ACC1')).toBe('routine');
  expect(priority('ACC2')).toBe('stat');
  expect(priority('')).toBe('routine');
  expect(priority('UNKNOWN')).toBe('routine');
  expect(priority('ACC2', 'another')).toBeUndefined();
});
