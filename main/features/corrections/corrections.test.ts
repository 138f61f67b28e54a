import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readChanges } from '#app/dicom/change-records';
import { tagOf } from '#app/dicom/dictionary';
import { IMPLICIT_LITTLE_ENDIAN } from '#app/dicom/transfer-syntaxes';
import { writeAttributeChange } from '#app/objects/changes/attribute-change';
import { relink } from '#app/objects/changes/relink';
import { readEvidence } from '#app/objects/sr/references';
import { settle } from '../../library/settle';
import { ctSlice, openLibrary, task } from '../../library/testing/harness';
import { planCorrection, showPlan } from './plan';
import { review } from './review';
import { authorship, correct, keyImages, parsed } from './testing/harness';

async function libraryOf(objects, settings = undefined) {
  const subject = await openLibrary({ settings });
  for (const object of objects) expect((await subject.receive(object)).kind).toBe('stored');
  const of = (uid) => subject.dataSets().find((dataSet) => dataSet.string('SOPInstanceUID') === uid);
  const plan = async (changes) =>
    showPlan(subject.library, await planCorrection(subject.library, changes, ''));
  return { ...subject, of, plan };
}
const edit = (values, more = {}) => ({ kind: 'study', studyUid: '2.25.1', values, ...more });
const beta = { PatientName: 'Other^Beta', PatientID: 'B-2', PatientBirthDate: '19800101', PatientSex: 'M' };

test('patient values reach the whole patient, study values the study, and nothing else changes', async () => {
  const subject = await libraryOf([
    ctSlice(1),
    ctSlice(1, { study: 2 }),
    ctSlice(1, { study: 3, PatientName: 'Name^Sake' }),
  ]);
  await subject.receive(ctSlice(2), { syntax: IMPLICIT_LITTLE_ENDIAN });
  const [original, { receivedAt }] = [subject.of('2.25.1.1.1'), subject.row()];
  const values = { PatientName: '山田^太郎', StudyDescription: '', StudyDate: '20250101' };
  expect((await subject.plan(edit(values))).notes).toEqual([
    'Left unchanged: 1 other study with the ID A-1.',
  ]);
  expect(await correct(subject, edit(values), { why: 'Füße' })).toMatchObject({ objects: 3 });

  const shown = () =>
    [1, 2, 3].map((n) => subject.row(`2.25.${n}`)).map((row) => [row.patientName, row.description]);
  const wanted = [
    ['山田^太郎', ''],
    ['山田^太郎', 'Head'],
    ['Name^Sake', 'Head'],
  ];
  expect(shown()).toEqual(wanted);
  expect(subject.row().receivedAt).toBe(receivedAt);
  const changed = original.elements.filter(
    ({ tag }) => Buffer.compare(original.bytes(tag), subject.of('2.25.1.1.1').bytes(tag)) !== 0,
  );
  expect(changed.map(({ tag }) => tag)).toEqual(['StudyDate', 'StudyDescription', 'PatientName'].map(tagOf));
  expect(readChanges(subject.of('2.25.1.1.2'))).toMatchObject([
    { reason: 'CORRECT', who: 'Test^User', why: 'Füße', at: '20250102030405' },
  ]);
  expect(await correct(subject, edit(values))).toMatchObject({ objects: 0 });
  expect((await subject.library.check(true, task)).problems).toEqual([]);
  expect(shown()).toEqual(wanted);
});

test('the index follows when only some objects needed the change', async () => {
  const subject = await libraryOf([
    ctSlice(1),
    ctSlice(2, { StudyDescription: 'Neck', StudyDate: '20250101' }),
  ]);
  await subject.receive(ctSlice(1, { study: 2, StudyDate: '20240601' }));
  await correct(subject, edit({ StudyDescription: 'Neck', StudyDate: '20250101' }));
  expect(subject.row()).toMatchObject({ description: 'Neck', date: '20250101', instanceCount: 2 });
  expect(subject.instances()[0].StudyInstanceUID).toBe('2.25.1');
});

test('a system names the patient by ID and issuer, and an empty ID joins nobody', async () => {
  const subject = await libraryOf([
    ctSlice(1),
    ctSlice(1, { study: 2, PatientName: 'Test^Alfa' }),
    ctSlice(1, { study: 3, IssuerOfPatientID: 'ELSEWHERE' }),
    ctSlice(1, { study: 4, PatientID: '' }),
    ctSlice(1, { study: 5, PatientID: '' }),
  ]);
  const changes = {
    kind: 'patient',
    patient: { patientId: 'A-1', issuer: '' },
    values: { PatientName: 'New^Name' },
  };
  const { studyUids } = await correct(subject, changes, { reason: 'COERCE', who: 'RIS' });
  expect(studyUids.sort()).toEqual(['2.25.1', '2.25.2']);
  expect(readChanges(subject.of('2.25.2.1.1'))).toMatchObject([{ reason: 'COERCE', who: 'RIS' }]);
  expect((await correct(subject, edit({ PatientID: 'N' }, { studyUid: '2.25.4' }))).studyUids).toEqual([
    '2.25.4',
  ]);
});

test('a bad value, a damaged file or an outdated confirmation changes nothing', async () => {
  const subject = await libraryOf([ctSlice(1), ctSlice(1, { study: 2, ...beta })]);
  await expect(correct(subject, edit({ PatientBirthDate: '19700230' }))).rejects.toThrow('not a day');
  await expect(correct(subject, edit({ SOPInstanceUID: '1' }))).rejects.toThrow('cannot be edited');
  expect((await subject.plan(edit({ PatientID: 'B-2' }))).warnings).toEqual([
    'The library also has Other, Beta, who has the ID B-2 but other details.',
  ]);
  const merge = { kind: 'merge', from: { studyUid: '2.25.1' }, into: { studyUid: '2.25.2' } };
  const { seal, warnings } = await subject.plan(merge);
  expect(warnings).toContain('Birth date differs, so these may be two people.');
  await subject.receive(ctSlice(1, { study: 3 }));
  await expect(correct(subject, merge, { seal })).rejects.toThrow('changed since');
  writeFileSync(subject.library.store.absolute(subject.library.catalog.instance('2.25.3.1.1').path), 'x', {
    flag: 'a',
  });
  await expect(correct(subject, merge)).rejects.toThrow(/damaged.*Nothing was changed/);
  expect([subject.row().patientId, subject.filesIn('incoming'), subject.filesIn('bin')]).toEqual([
    'A-1',
    [],
    [],
  ]);
});

test.each([
  {},
  { 'intake.duplicateInstance': 'replace', 'intake.patientMismatch': 'adopt' },
  { 'intake.demographicUpdatesFrom': ['SCANNER'] },
])('old values that arrive later do not undo corrections: %j', async (settings) => {
  const subject = await libraryOf([ctSlice(1)], settings);
  await correct(subject, edit({ PatientName: 'Second^Name', AccessionNumber: 'RIGHT', PatientWeight: '70' }));
  await correct(subject, edit({ PatientName: 'Third^Name' }));
  await subject.receive(ctSlice(1));
  expect(await subject.receive(ctSlice(2))).toMatchObject({ kind: 'stored', alteration: 'values-changed' });
  await subject.receive(
    ctSlice(3, { PatientName: 'Second^Name', AccessionNumber: 'RIGHT', PatientWeight: 70 }),
  );
  expect(
    subject
      .dataSets()
      .map((one) => ['PatientName', 'AccessionNumber', 'PatientWeight'].map((key) => one.string(key))),
  ).toEqual(Array(3).fill(['Third^Name', 'RIGHT', '70']));
  expect(subject.batches()).toEqual([]);
});

test('a late object of some third patient is still held', async () => {
  const subject = await libraryOf([ctSlice(1, { PatientBirthDate: '' })]);
  await correct(subject, edit({ PatientBirthDate: '19500101' }));
  expect((await subject.receive(ctSlice(2, beta))).kind).toBe('held');
  expect((await subject.receive(ctSlice(3, { PatientBirthDate: '19990909' }))).kind).toBe('held');
});

test('a corrected object is no longer committed, even by a report that comes late', async () => {
  const subject = await libraryOf([ctSlice(1), ctSlice(2)]);
  const { commitments } = subject.library.state;
  const ask = (n) =>
    commitments.ask(`9.${n}`, { id: 'p', alias: 'p' }, [
      { sopInstanceUid: `2.25.1.1.${n}`, studyUid: '2.25.1', label: '' },
    ]);
  const report = (n) =>
    commitments.record({ transactionUid: `9.${n}`, committed: [`2.25.1.1.${n}`], failed: new Map() });
  ask(1);
  report(1);
  ask(2);
  await correct(subject, edit({ StudyID: '7' }));
  report(2);
  expect(subject.row().commitment).toEqual({ committed: 0, pending: 0, failed: 2 });
  ask(1);
  report(1);
  expect(subject.row().commitment).toEqual({ committed: 1, pending: 0, failed: 1 });
});

test('a moved series takes its key images and markup, and references to it follow', async () => {
  const secrets = {
    OtherPatientIDsSequence: [{ PatientID: 'OLD' }],
    PatientComments: 'Of Alpha',
    PatientWeight: 60,
  };
  const [stays, moves] = [ctSlice(1), ctSlice(1, { series: 2, ...secrets })];
  const [only, both] = [keyImages(8, moves), keyImages(9, stays, moves)];
  const subject = await libraryOf([
    stays,
    moves,
    only,
    both,
    ctSlice(1, { study: 2, ...beta, PatientWeight: 90 }),
  ]);
  const draft = (uid) => ({
    markup: { id: uid, kind: 'probe', image: { uid, frame: 1 }, points: [[1, 1]], createdAt: 1 },
  });
  const { state } = subject.library;
  state.drafts.put('2.25.1', { 'markup:a': draft('2.25.1.1.1') });
  state.drafts.put('2.25.1', { 'markup:b': draft('2.25.1.2.1') }, 'bob');

  const changes = { kind: 'move', seriesUid: '2.25.1.2', studyUid: '2.25.2' };
  const { warnings, notes } = await subject.plan(changes);
  expect(warnings).toEqual([
    'That study is of another patient.',
    expect.stringMatching(/^Series 9 .* stays/),
  ]);
  expect(notes).toContain('Series 8 (Of Interest) refers only to it, and goes with it.');
  await correct(subject, changes);

  const moved = subject.of('2.25.1.2.1');
  expect(
    ['StudyInstanceUID', 'PatientID', 'AccessionNumber', 'PatientComments', 'PatientWeight'].map((key) =>
      moved.string(key),
    ),
  ).toEqual(['2.25.2', 'B-2', 'ACC2', '', '60']);
  expect(moved.items('OtherPatientIDsSequence')).toEqual([]);
  const record = moved.item('OriginalAttributesSequence').item('ModifiedAttributesSequence');
  expect(record.item('OtherPatientIDsSequence').string('PatientID')).toBe('OLD');
  expect(readChanges(moved)[0].changes).toContainEqual({
    tag: tagOf('OtherPatientIDsSequence'),
    before: '1 item',
    after: '',
  });
  const homes = ({ SOPInstanceUID }) =>
    readEvidence(subject.of(SOPInstanceUID)).map(({ studyUid, uid }) => [uid, studyUid]);
  expect(homes(only)).toEqual([['2.25.1.2.1', '2.25.2']]);
  expect(homes(both)).toEqual([
    ['2.25.1.1.1', '2.25.1'],
    ['2.25.1.2.1', '2.25.2'],
  ]);
  expect([1, 2].map((n) => Object.keys(state.drafts.of(`2.25.${n}`, 'bob')))).toEqual([
    ['markup:a'],
    ['markup:b'],
  ]);

  expect((await subject.receive(moves)).kind).toBe('duplicate');
  expect((await subject.receive(ctSlice(2, { series: 2 }))).kind).toBe('held');
  await settle(subject.library, subject.batches()[0], 'merge');
  expect(await subject.receive(ctSlice(2))).toEqual({
    kind: 'stored',
    uid: '2.25.1.1.2',
    studyUid: '2.25.1',
  });

  const { studyUids } = await correct(subject, {
    kind: 'move',
    seriesUid: '2.25.1.2',
    values: { StudyDescription: 'Own' },
  });
  expect(subject.row(studyUids[0])).toMatchObject({ patientId: 'B-2', description: 'Own', instanceCount: 3 });
  const late = ctSlice(3, { ...beta, study: 2, SeriesInstanceUID: '2.25.1.2' });
  expect(await subject.receive(late)).toMatchObject({ kind: 'stored', studyUid: studyUids[0] });
  state.mark(['2.25.1'], { protected: true });
  await expect(correct(subject, { kind: 'move', seriesUid: '2.25.1.1' })).rejects.toThrow('protected');
});

test('a structure set names the new study of its images', () => {
  const study = {
    ReferencedSOPInstanceUID: '1.1',
    RTReferencedSeriesSequence: [{ SeriesInstanceUID: '1.1.1' }],
  };
  const set = parsed({
    SOPClassUID: '1.2',
    ReferencedFrameOfReferenceSequence: [{ RTReferencedStudySequence: [study] }],
  });
  const after = parsed({
    SOPClassUID: '1.2',
    ...Object.fromEntries(relink(set, { from: '1.1', to: '1.2', seriesUids: ['1.1.1'] })),
  });
  const item = after.item('ReferencedFrameOfReferenceSequence').item('RTReferencedStudySequence');
  expect(item.string('ReferencedSOPInstanceUID')).toBe('1.2');
  expect(relink(set, { from: '1.1', to: '1.2', seriesUids: ['1.1.2'] }).size).toBe(0);
});

test('an incoming change stays out of its study, and warns of whatever does not fit', async () => {
  const subject = await libraryOf([ctSlice(1)]);
  const before = { PatientName: 'Test^Alpha', PatientID: 'A-1', StudyDescription: 'Head' };
  const warningsOf = async (step) => {
    const object = writeAttributeChange(parsed(ctSlice(1)), step, authorship);
    expect([(await subject.receive(object)).kind, (await subject.receive(object)).kind]).toEqual([
      'stored',
      'duplicate',
    ]);
    return (
      await review(subject.library, subject.library.state.corrections.inbox('waiting').at(-1))
    ).warnings.join();
  };
  expect(await warningsOf({ before, after: { PatientName: 'New^Name' } })).toBe('');
  expect(await warningsOf({ before: { ...before, ...beta }, after: { PatientName: 'N^' } })).toMatch(
    'another patient',
  );
  expect(
    await warningsOf({ before: { ...before, StudyDescription: 'Foot' }, after: { StudyDescription: 'Toe' } }),
  ).toMatch('Description is not what');
  expect(await warningsOf({ before, after: { PatientBirthDate: '19701399' } })).toMatch('cannot be applied');
  expect(subject.row()).toMatchObject({ patientName: 'Test^Alpha', instanceCount: 1, heldCount: 0 });
});
