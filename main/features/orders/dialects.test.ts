import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { message, order, pid, pv1, result, segment } from '../../../e2e/support/mllp';
import { acknowledgements } from './hl7/acknowledgement';
import { Fault } from './hl7/fault';
import { PerformedSteps } from './performed-steps';
import { editsOf } from './study-edits';
import { change, open } from './testing/inbox';

const utf8 = (text) => Buffer.from(text).toString('latin1');
const STATUS = 'ScheduledProcedureStepStatus';
function ordered(options, ...feeds) {
  const station = open(...feeds);
  expect(station.send(order(1, options))).toBe('AA');
  return { ...station, values: station.find()[0] };
}

describe('orders', () => {
  const imaging = (control, ...steps) =>
    message(
      'OMI^O23^OMI_O23',
      [pid(), `ORC|${control}|PL1|FL1`, 'TQ1|1||||||202402011030', 'OBR|1|||C^CT chest', ...steps],
      { 12: '2.5.1' },
    );

  test('each IPC of an OMI is a step', () => {
    const { send, find } = open();
    const steps = ['IPC|ACC9^RIS|RP9|2.25.9|S1|CT|P1^Plain^L|Room 1||CT_ONE', 'IPC|ACC9|RP9|2.25.9|S2|PT'];
    expect(send(imaging('NW', ...steps))).toBe('AA');
    const shared = {
      AccessionNumber: 'ACC9',
      RequestedProcedureID: 'RP9',
      StudyInstanceUID: '2.25.9',
      ScheduledProcedureStepStartTime: '103000',
    };
    expect(send(imaging('CA', steps[1]))).toBe('AA');
    expect(find()).toMatchObject([
      {
        ...shared,
        ScheduledProcedureStepID: 'S1',
        Modality: 'CT',
        ScheduledStationAETitle: 'CT_ONE',
        ScheduledProcedureStepDescription: 'Plain',
        [STATUS]: 'SCHEDULED',
      },
      { ...shared, ScheduledProcedureStepID: 'S2', Modality: 'PT', [STATUS]: 'CANCELLED' },
    ]);
  });

  test('an OMG is an order, and the prior results in it are none', () => {
    const { send, find } = open();
    expect(send(order(1, { more: ['ORC|PR|OLD', 'OBR|1|OLD'] }).replace('ORM^O01', 'OMG^O19'))).toBe('AA');
    expect(find()).toMatchObject([{ AccessionNumber: 'ACC1' }]);
  });

  test.each([
    [['OC'], 'CANCELLED'],
    [['OD'], 'DISCONTINUED'],
    [['HD'], 'ON HOLD'],
    [['OH', 'XX'], 'ON HOLD'],
    [['HD', 'RL'], 'SCHEDULED'],
    [['OH', 'OE'], 'SCHEDULED'],
    [['CA', 'HD', 'RL'], 'CANCELLED'],
  ])('after %j an order is %s', (controls, status) => {
    const { send, find, worklist } = ordered();
    for (const control of controls) expect(send(change(control, 1))).toBe('AA');
    expect([find()[0][STATUS], worklist().length]).toEqual([status, Number(status === 'SCHEDULED')]);
  });

  test('ORC-5 can hold an order, and XX changes one', () => {
    const { send, worklist } = ordered({ ORC: { 5: 'HD' } });
    expect(worklist()).toEqual([]);
    send(change('XX', 1, { 5: 'SC', 7: '^^^202403011200' }));
    expect(worklist()).toMatchObject([{ ScheduledProcedureStepStartDate: '20240301' }]);
  });

  test('orders with no visit number keep their own referrers, and follow a transfer', () => {
    const { send, find } = ordered({ PV1: { 19: '', 8: '1^First^Ann' } });
    send(order(2, { PV1: { 19: '', 8: '2^Second^Bo' } }));
    expect(send(message('ADT^A02', [pid(), pv1({ 19: '', 3: 'W2' })]))).toBe('AA');
    expect(find().map((one) => [one.ReferringPhysicianName, one.CurrentPatientLocation])).toEqual([
      ['First^Ann', 'W2'],
      ['Second^Bo', 'W2'],
    ]);
  });

  test.each([6, 7])('an order timed only in OBR-%i starts then', (field) => {
    const { values } = ordered({ ORC: { 7: '' }, OBR: { [field]: '203005061415' } });
    expect(values).toMatchObject({
      ScheduledProcedureStepStartDate: '20300506',
      ScheduledProcedureStepStartTime: '141500',
    });
  });

  const [MARCH, APRIL, MAY] = ['203003010900', '203004011000', '203005011100'];
  test.each([
    [[{ 6: MARCH, 7: APRIL }], APRIL],
    [[{ 27: `^^^${APRIL}` }, { 6: MARCH }], APRIL],
    [[{ 27: `^^^${APRIL}` }, { 7: MARCH }], APRIL],
    [[{ 27: `^^^${APRIL}` }, { 6: '""' }], APRIL],
    [[{ 7: APRIL }, { 6: MARCH }], APRIL],
    [[{ 7: APRIL }, { 7: MAY }], MAY],
    [[{ 6: MARCH }, {}, { 6: APRIL }], APRIL],
    [[{}, { 6: APRIL }, { 6: MAY }], MAY],
    [[{ 6: MARCH }, { 27: `^^^${APRIL}` }, { 6: MAY }], APRIL],
    [[{ 27: `^^^${APRIL}` }, { 27: '""', 6: MARCH }, { 6: MAY }], MAY],
  ])('an order and its changes with the times %j start at %s', ([first, ...changes], start) => {
    const { send, find } = ordered({ ORC: { 7: '' }, OBR: first });
    for (const OBR of changes) expect(send(order(1, { ORC: { 1: 'XO', 7: '' }, OBR }))).toBe('AA');
    const [values] = find();
    expect(values.ScheduledProcedureStepStartDate + values.ScheduledProcedureStepStartTime).toBe(
      `${start}00`,
    );
  });

  test.each(['OPT', 'OCT', 'IVUS', 'RG', 'XC', 'IVOCT', 'OPV'])('%s is a modality', (Modality) => {
    expect(ordered({ OBR: { 24: Modality } }).values.Modality).toBe(Modality);
  });

  test('a feed that takes test messages applies them', () => {
    expect(ordered({ MSH: { 11: 'T' } }, { takesTests: true }).values.AccessionNumber).toBe('ACC1');
  });

  test('a step discontinued for the wrong worklist entry leaves its order as it was', () => {
    const { store, worklist, values } = ordered();
    const steps = new PerformedSteps(store, () => 'UNKNOWN');
    const step = {
      PatientID: 'A-1',
      PerformedProcedureStepStatus: 'IN PROGRESS',
      PerformedProcedureStepStartTime: '102000',
    };
    steps.create({ uid: '1', sender: 'CT', values: step, scheduled: [{ StudyInstanceUID: '2.25.1' }] });
    expect(worklist()[0][STATUS]).toBe('STARTED');
    steps.set('1', { ...step, PerformedProcedureStepStatus: 'DISCONTINUED', reasonCode: '110514' });
    steps.orderAdded(1);
    expect([worklist(), steps.ordersOf('1')]).toEqual([[{ ...values, StudyDate: '', StudyTime: '' }], []]);
  });
});

describe('patients', () => {
  test.each([
    ['999^^^SSA^SS~M1^^^HOSP^MR', {}, 'M1', 'HOSP'],
    ['999^^^SSA^SS~M1', {}, 'M1', ''],
    ['E1^^^MPI^PI~M1^^^HOSP^MR~M2^^^OTHER^MR', {}, 'M1', 'HOSP'],
    ['M2^^^OTHER^MR~M1^^^HOSP^MR', { patientIssuer: 'HOSP' }, 'M1', 'HOSP'],
    ['~M1^^^HOSP', {}, 'M1', 'HOSP'],
    ['999^^^SSA^SS', {}, '999', 'SSA'],
    ['123456780^^^USSSA~W5^^^HOSP', {}, 'W5', 'HOSP'],
    ['999^^^&2.16.840.1.113883.4.1&ISO^PI~W5', {}, 'W5', ''],
    ['999^^^DMV&2.16.840.1.113883.4.3.25&ISO~W5^^^HOSP^U', {}, 'W5', 'HOSP'],
    ['W5^^^&2.16.840.1.113883.4.19&ISO~W6', {}, 'W5', '2.16.840.1.113883.4.19'],
    ['999^^^NHS^NH~W5^^^HOSP^U', {}, 'W5', 'HOSP'],
    ['W5^^^HOSP~999^^^NHS', { patientIssuer: 'NHS' }, '999', 'NHS'],
    ['V1^^^^VN~999^^^CANON', {}, '999', 'CANON'],
  ])('of the IDs %s, the record number is taken', (ids, feed, PatientID, IssuerOfPatientID) => {
    expect(ordered({ PID: { 3: ids } }, feed).values).toMatchObject({ PatientID, IssuerOfPatientID });
  });

  test.each([
    ['Doe^John^^JR', 'Doe^John^^^JR'],
    ['Roe^Jane^^^^^M~Doe^Jane^^^^^L', 'Doe^Jane'],
    ['Doe^Jane~Roe^Jane', 'Doe^Jane'],
    ['山田^太郎^^^^^L^I~ヤマダ^タロウ^^^^^L^P~Yamada^Taro^^^^^L^A', 'Yamada^Taro=山田^太郎=ヤマダ^タロウ'],
    ['山田^太郎^^^^^L^I~ヤマダ^タロウ^^^^^L^P', '=山田^太郎=ヤマダ^タロウ'],
    ['Wang^Xiao~王^小', 'Wang^Xiao=王^小'],
    ['王^小', '王^小'],
  ])('the name %s is %s', (given, name) => {
    expect(ordered({ PID: { 5: utf8(given) } }).values.PatientName).toBe(name);
  });

  test.each([
    ['Doe^John', 'Doe^John^^MR^JR', undefined],
    ['Doe^John', 'Doe^John=ドウ', undefined],
    ['Doe^John=土^甲', 'Doe^John=土^乙', 'Doe^John=土^乙'],
    ['Doe^John^^^SR', 'Doe^John^^^JR', 'Doe^John^^^JR'],
  ])('a study of %s is rewritten for %s only if that contradicts it', (stored, given, edited) => {
    const from = { PatientID: 'A-1' };
    expect(
      editsOf({ ...from, PatientName: stored }, { from, values: { ...from, PatientName: given } })
        .PatientName,
    ).toBe(edited);
  });

  test.each([
    ['OBX|1|NM|29463-7^Body weight^LN||70.5|kg', { PatientWeight: '70.5' }],
    ['OBX|1|ST|^BODY WEIGHT||154|[lb_av]^pound^UCUM', { PatientWeight: '69.853' }],
    ['OBX|1|SN|3141-9^Weight^LN||^80|kg', { PatientWeight: '80' }],
    ['OBX|1|NM|3141-9||3200|g', { PatientWeight: '3.2' }],
    ['OBX|1|NM|8302-2^^LN||172|cm', { PatientSize: '1.72' }],
    ['OBX|1|SN|HT^Height||=^70|in', { PatientSize: '1.778' }],
    ['OBX|1|NM|^BODY HEIGHT||1,8|m', { PatientSize: '1.8' }],
  ])('%s is a measure', (obx, measures) => {
    expect(ordered({ more: [obx] }).values).toMatchObject(measures);
  });

  test.each([
    'OBX|1|NM|29463-7||154',
    'OBX|1|NM|29463-7||7000|kg',
    'OBX|1|NM|8302-2||172|m',
    'OBX|1|SN|29463-7||>^150|kg',
    'OBX|1|SN|29463-7||^80^-^90|kg',
  ])('%s is left out, with a warning', (obx) => {
    const { inbox, feed } = open();
    const { values, warning } = inbox.try(order(1, { more: [obx] }), feed);
    expect([values[0].PatientWeight, values[0].PatientSize, warning]).toEqual([
      undefined,
      undefined,
      expect.stringContaining('left out'),
    ]);
  });

  test('a weight reaches the orders that wait, and none of a later visit', () => {
    const { send, find } = ordered({ more: ['OBX|1|NM|29463-7||70|kg'] });
    send(message('ADT^A08', [pid(), 'OBX|1|NM|29463-7||72|kg']));
    send(order(2, { PV1: { 19: 'V2' } }));
    expect(find().map(({ PatientWeight }) => PatientWeight)).toEqual(['72', undefined]);
  });

  test.each(['A18', 'A34', 'A47'])('%s gives the orders and studies the new ID', (event) => {
    const { send, find, libraryUpdates } = ordered();
    expect(send(message(`ADT^${event}`, [pid({ 3: '9^^^^SS~B-2^^^^MR' }), 'MRG|8^^^^SS~A-1^^^^MR']))).toBe(
      'AA',
    );
    expect(find()).toMatchObject([{ PatientID: 'B-2' }]);
    expect(libraryUpdates.at(-1)).toMatchObject({ from: { PatientID: 'A-1' }, values: { PatientID: 'B-2' } });
  });

  test('a change of another number, or to a stranger’s ID, merges nobody', () => {
    const { send, find } = ordered();
    send(order(2, { PID: { 3: 'B-2', 5: 'Other^Beta', 7: '19800101' } }));
    expect(send(message('ADT^A47', [pid({ 3: 'C-3^^^^MR~9^^^^SS' }), 'MRG|A-1^^^^SS']))).toBe('AE');
    expect(send(message('ADT^A47', [pid({ 3: 'B-2' }), 'MRG|A-1']))).toBe('AE');
    expect(find().map(({ PatientID }) => PatientID)).toEqual(['A-1', 'B-2']);
  });

  test.each(['ORM', 'XO', 'A04', 'A08', 'A28', 'A31', 'A40'])(
    '%s with a birth date in the future is refused',
    (kind) => {
      const { take, find, libraryUpdates, values } = ordered();
      const PID = { 7: '21700101' };
      const text = kind.startsWith('A')
        ? message(`ADT^${kind}`, [pid(PID), pv1(), 'MRG|B-2'])
        : order(kind === 'XO' ? 1 : 2, { PID, ORC: { 1: kind === 'XO' ? kind : 'NW' } });
      expect(take(text)).toMatch(/MSA\|AE\|.*\|Birth date is in the future/);
      expect([find(), libraryUpdates]).toEqual([[values], []]);
    },
  );

  test('a baby may be born on a day that has begun elsewhere', () => {
    vi.setSystemTime('2030-05-06T10:30Z');
    onTestFinished(() => void vi.useRealTimers());
    const born = (date) => open().send(message('ADT^A08', [pid({ 7: date })]));
    expect(['20300507', '20300508'].map(born)).toEqual(['AA', 'AE']);
  });

  test('an update is refused for any value that a correction would refuse, but a merge not for one on record', () => {
    const { send, libraryUpdates } = ordered({ PID: { 8: 'U' } }, { lookups: { sex: { U: 'U' } } });
    expect(send(message('ADT^A08', [pid({ 8: 'U' })]))).toBe('AE');
    expect(send(message('ADT^A40', [pid({ 8: '' }), 'MRG|B-2']))).toBe('AA');
    expect(libraryUpdates.map(({ values }) => values.PatientSex)).toEqual([undefined, undefined]);
  });

  test('A28 adds a person and A31 updates one, with no visit', () => {
    const { send, find, libraryUpdates } = ordered();
    expect(send(message('ADT^A28', [pid({ 5: 'Other^One', 7: '19990101' })]))).toBe('AE');
    expect(send(message('ADT^A28', [pid({ 3: 'N-1' })]))).toBe('AA');
    expect(send(message('ADT^A31', [pid({ 5: 'Wed^Alpha' })]))).toBe('AA');
    expect([find()[0].PatientName, libraryUpdates.length]).toEqual(['Wed^Alpha', 1]);
  });

  test('A06 takes the orders to the new visit, and A38 cancels a pre-admission', () => {
    const { send, find } = ordered({ PV1: { 8: '1^Ref^Ann', 44: '20240301' } });
    expect(send(message('ADT^A38', [pid(), pv1()]))).toBe('AA');
    expect(find()[0]).toMatchObject({ VisitStatusID: 'CREATED', ScheduledAdmissionDate: '' });
    expect(
      send(message('ADT^A06', [pid(), segment('MRG', { 1: 'A-1', 5: 'V1' }), pv1({ 3: 'W1', 19: 'V2' })])),
    ).toBe('AA');
    expect(find()[0]).toMatchObject({
      AdmissionID: 'V2',
      VisitStatusID: 'ADMITTED',
      CurrentPatientLocation: 'W1',
      ReferringPhysicianName: 'Ref^Ann',
    });
  });
});

describe('results', () => {
  const cancelled = [
    result(1, [{ 5: 'Bleed.' }], { OBR: { 25: 'X' } }),
    result(1, [{ 5: 'Bleed.', 11: 'W' }]),
  ];

  test.each(cancelled)('a cancelled result is not filed (%#)', (text) => {
    const { send, libraryUpdates } = ordered();
    expect([send(text), libraryUpdates]).toEqual(['AA', []]);
  });

  test.each(cancelled)('a report that is cancelled gets a next version that says so (%#)', (text) => {
    const { send, libraryUpdates } = ordered();
    const report = () => result(1, [{ 5: 'Bleed.' }]);
    for (const one of [report(), text, text.replace(/\|M\d+-/, '|again'), report()])
      expect(send(one)).toBe('AA');
    expect(libraryUpdates.map(({ result }) => result)).toMatchObject([
      { findings: 'Bleed.' },
      {
        findings: expect.stringContaining('cancelled'),
        author: '',
        predecessor: libraryUpdates[0].result.identity,
      },
      { findings: 'Bleed.', version: 3 },
    ]);
  });

  test('an OBX with the study’s UID finds the study, and is no finding', () => {
    const { send, libraryUpdates } = ordered();
    const observations = [{ 2: 'ST', 3: '113014^DICOM Study^DCM', 5: '2.25.1' }, { 5: 'Normal.' }];
    expect(send(result(5, observations, { OBR: { 18: '' } }))).toBe('AA');
    expect(libraryUpdates[0].result).toMatchObject({ findings: 'Normal.', identity: { studyUid: '2.25.1' } });
  });
});

test.each([
  ['AL', 'AL', {}, ['CA', 'AA']],
  ['AL', 'NE', {}, ['CA']],
  ['AL', '', {}, ['CA']],
  ['NE', 'AL', {}, ['AA']],
  ['NE', 'NE', {}, []],
  ['ER', 'ER', {}, []],
  ['AL', 'AL', { 10: '' }, ['CA', 'AE']],
  ['AL', 'NE', { 10: '' }, ['CE']],
  ['ER', 'SU', { 10: '' }, ['CE']],
  ['AL', 'AL', { 11: 'T' }, ['CR']],
  ['NE', 'ER', { 11: 'T' }, ['AR']],
  ['AL', 'AL', { 9: 'ACK' }, []],
])('with MSH-15 %s, MSH-16 %s and %j the acknowledgements are %j', (accept, application, more, codes) => {
  const text = open().take(order(1, { MSH: { 15: accept, 16: application, 18: '8859/1', ...more } }));
  expect([...text.matchAll(/MSA\|(..)/g)].map(([, code]) => code)).toEqual(codes);
  for (const header of text.match(/MSH\|[^\r]*/g) ?? [])
    expect(header.split('|').slice(14)).toEqual(['NE', 'NE', '', '8859/1']);
});

test('an acknowledgement’s text keeps to ASCII', () => {
  expect(ordered().take(message('ADT^A47', [pid({ 3: 'B-2' }), 'MRG|A-1']))).toContain("patient's ID.");
  const text = 'It’s “Zoé” – no…';
  const [ack] = acknowledgements(undefined, text, new Fault(102, text));
  expect(ack.split(`It's "Zoe" - no...`)).toHaveLength(3);
});
