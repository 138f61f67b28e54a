import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { withoutOtherPeople } from '#app/dicom/other-people';
import { openDicomFile } from '../../base/files/dicom-file';
import { openOutgoing } from '../../base/files/outgoing-copy';
import { deleteObjects, deleteStudies, eraseEntry, listBin, restore } from '../../library/bin';
import { listHeld, settle } from '../../library/settle';
import { draftsPlace, ownKey } from '../../library/study-owner';
import { ctSlice, openLibrary, task } from '../../library/testing/harness';
import { planCorrection } from './plan';
import { correct } from './testing/harness';

const ann = {
  PatientName: 'Example^Ann',
  PatientID: 'ANN-1',
  PatientBirthDate: '19610405',
  AccessionNumber: 'ANNACC',
  PatientAddress: '1 Ann Street',
  OtherPatientIDsSequence: [{ PatientID: 'ANN-2' }],
  RequestAttributesSequence: [{ AccessionNumber: 'ANNACC' }],
};
const bob = { PatientName: 'Example^Bob', PatientID: 'BOB-1', PatientBirthDate: '19550607' };
const OF_ANN = /Ann|ANN-|ANNACC|19610405/;
const edit = (values, alone = true) => ({ kind: 'study', studyUid: '2.25.1', values, alone });

async function libraryOf(objects, settings = undefined) {
  const subject = await openLibrary({ settings });
  for (const object of objects) await subject.receive(object);
  const { library } = subject;
  return {
    ...subject,
    kindOf: async (object) => (await subject.receive(object)).kind,
    ids: () => subject.dataSets().map((one) => one.string('PatientID')),
    async erase() {
      await deleteStudies(library, ['2.25.1']);
      for (const { id } of listBin(library)) eraseEntry(library, id);
    },
    /** All that leaves the library, as text. */
    async outgoing() {
      const texts = [];
      for (const { path } of subject.instances()) {
        using file = await openOutgoing(library.store.absolute(path), openDicomFile, (one) => one);
        texts.push(readFileSync(file.path, 'latin1'));
      }
      return texts.join();
    },
  };
}

/** Bob was scanned under Ann's order. */
async function misfiled(settings = undefined, alone = true) {
  const subject = await libraryOf([ctSlice(1, ann), ctSlice(2, ann)], settings);
  await correct(subject, edit(bob, alone), { why: 'It was filed as Ann’s' });
  return subject;
}

describe('a study corrected as someone else’s', () => {
  test.each([
    [{}, true],
    [{}, false],
    [{ 'intake.patientMismatch': 'adopt', 'intake.duplicateInstance': 'replace' }, true],
  ])('takes its own objects again, and holds the first patient’s: %j, ticked %s', async (settings, alone) => {
    const { kindOf, ids, library, row } = await misfiled(settings, alone);
    expect(await kindOf(ctSlice(1, ann))).not.toBe('held');
    expect(await kindOf(ctSlice(1, { ...ann, series: 2 }))).toBe('held');
    expect(await kindOf(ctSlice(3, ann))).toBe('held');
    await library.check(true, task);
    expect([ids(), row().heldCount]).toEqual([['BOB-1', 'BOB-1'], 2]);
  });

  test('keeps what was held apart when it comes again', async () => {
    const { kindOf, library, batches, row } = await misfiled();
    const own = ctSlice(1, { ...ann, series: 2 });
    await kindOf(own);
    const { studyUids } = await settle(library, batches()[0], 'separate');
    expect(await kindOf(own)).toBe('duplicate');
    expect(row(studyUids[0])).toMatchObject({
      patientId: 'ANN-1',
      accessionNumber: 'ANNACC',
      instanceCount: 1,
    });
  });

  test('comes back under the right name after it was deleted and erased', async () => {
    const { kindOf, ids, erase, outgoing, library, batches } = await misfiled();
    await erase();
    expect(await kindOf(ctSlice(1, { ...ann, series: 2 }))).toBe('held');
    await library.check(true, task);
    expect([await kindOf(ctSlice(1, ann)), ids(), batches().length]).toEqual(['stored', ['BOB-1'], 1]);
    expect(await outgoing()).not.toMatch(OF_ANN);
  });

  test('does not join the first patient’s study once that has its UID', async () => {
    const { kindOf, ids, erase, library, batches } = await misfiled();
    await erase();
    await kindOf(ctSlice(1, { ...ann, series: 2 }));
    await settle(library, batches()[0], 'merge');
    expect([await kindOf(ctSlice(2, { ...ann, series: 2 })), await kindOf(ctSlice(1, ann))]).toEqual([
      'stored',
      'held',
    ]);
    expect(ids()).toEqual(['ANN-1', 'ANN-1']);
  });

  test('has its originals held when they are restored, even after it was deleted', async () => {
    const { library, ids } = await misfiled();
    await deleteStudies(library, ['2.25.1']);
    const { held } = await restore(library, listBin(library).find(({ reason }) => reason === 'corrected').id);
    expect([held.length, ids()]).toEqual([2, []]);
  });

  test('leaves the library with nothing of the first patient, whom its history still names', async () => {
    const subject = await misfiled();
    await correct(subject, edit({ StudyDescription: 'Later' }));
    expect(await subject.outgoing()).not.toMatch(OF_ANN);
    expect(await subject.outgoing()).toMatch(/Head/);
    expect(subject.row().accessionNumber).toBe('');
    const former = subject
      .dataSets()[0]
      .item('OriginalAttributesSequence')
      .item('ModifiedAttributesSequence');
    expect(former.string('PatientID')).toBe('ANN-1');
  });

  test('can be corrected back', async () => {
    const subject = await misfiled();
    const { PatientName, PatientID, PatientBirthDate } = ann;
    await correct(subject, edit({ PatientName, PatientID, PatientBirthDate }));
    expect([await subject.kindOf(ctSlice(1, ann)), await subject.kindOf(ctSlice(3, ann))]).toEqual([
      'duplicate',
      'stored',
    ]);
    expect(subject.ids()).toEqual(Array(3).fill('ANN-1'));
  });
});

test.each([
  ['a corrected spelling', edit({ PatientName: 'Example^Anne' }, false), {}],
  ['the RIS’s merge', edit(bob), { reason: 'COERCE' }],
])('%s is of one person: later objects follow, and the record travels', async (_, changes, order) => {
  const subject = await libraryOf([ctSlice(1, ann)]);
  await correct(subject, changes, order);
  await subject.erase();
  expect(await subject.kindOf(ctSlice(1, { ...ann, series: 2 }))).toBe('stored');
  expect(subject.row()).toMatchObject({ patientName: changes.values.PatientName, accessionNumber: 'ANNACC' });
  expect(withoutOtherPeople(subject.dataSets()[0]).size).toBe(0);
});

test('a series moved to another patient leaves without the first', async () => {
  const subject = await libraryOf([ctSlice(1, ann), ctSlice(1, { ...bob, study: 2 })]);
  await correct(subject, { kind: 'move', seriesUid: '2.25.1.1', studyUid: '2.25.2' });
  await deleteStudies(subject.library, ['2.25.2']);
  expect(await subject.receive(ctSlice(1, ann))).toMatchObject({ kind: 'stored', studyUid: '2.25.2' });
  expect(await subject.kindOf(ctSlice(2, ann))).toBe('held');
  expect(await subject.outgoing()).not.toMatch(OF_ANN);
});

test.each(['merge', 'adopt'])(
  'held objects settled by %s keep nothing of the other patient',
  async (action) => {
    const objects = [ctSlice(1, { ...bob, AccessionNumber: 'BOBACC' }), ctSlice(2, ann)];
    const subject = await libraryOf(action === 'merge' ? objects : objects.toReversed());
    await settle(subject.library, subject.batches()[0], action);
    expect(subject.dataSets().map((one) => one.string('AccessionNumber'))).toEqual(['BOBACC', 'BOBACC']);
    expect(subject.row().accessionNumber).toBe('BOBACC');
    expect(await subject.outgoing()).not.toMatch(OF_ANN);
    await subject.erase();
    await subject.receive(ctSlice(2, ann));
    expect(subject.ids()).toEqual(['BOB-1']);
  },
);

test('an edit warns of an accession number that is someone else’s', async () => {
  const { library } = await libraryOf([
    ctSlice(1, bob),
    ctSlice(1, { ...ann, study: 2 }),
    ctSlice(1, { ...bob, study: 3 }),
  ]);
  library.observer.ordersWith = (_, number) => (number === 'ORDERED' ? [ann] : []);
  const warningsFor = async (AccessionNumber) =>
    (await planCorrection(library, edit({ AccessionNumber }, false), '')).warnings;
  expect(await warningsFor('ANNACC')).toEqual([
    expect.stringMatching(/ANNACC is that of a study of .*Example, Ann/),
  ]);
  expect(await warningsFor('ORDERED')).toEqual([expect.stringMatching(/an order of .*Example, Ann/)]);
  expect(await warningsFor('ACC3')).toEqual([]);
});

describe('a rejected object', () => {
  const reject = ({ library }, code) =>
    deleteStudies(library, ['2.25.1'], async (objects) => ({
      withdrawal: { code, instanceUids: objects.map(({ uid }) => uid) },
    }));

  test('is held when it comes again, until a person takes it back', async () => {
    const subject = await libraryOf([ctSlice(1)]);
    const { library, kindOf, batches, ids } = subject;
    eraseEntry(library, (await reject(subject, '113037'))[0]);
    expect(await kindOf(ctSlice(1))).toBe('held');
    await library.check(true, task);
    expect(listHeld(library.catalog, () => null)).toMatchObject([
      { conflict: 'rejected', reason: expect.stringContaining('Patient Safety') },
    ]);
    await settle(library, batches()[0], 'merge');
    expect([ids(), await kindOf(ctSlice(1))]).toEqual([['A-1'], 'duplicate']);
  });

  test('can be restored from the bin', async () => {
    const subject = await libraryOf([ctSlice(1)]);
    expect(await restore(subject.library, (await reject(subject, '113001'))[0])).toMatchObject({ stored: 1 });
  });

  test('may come again if only its time was up', async () => {
    const subject = await libraryOf([ctSlice(1)]);
    await reject(subject, '113039');
    expect(await subject.kindOf(ctSlice(1))).toBe('stored');
  });

  test('is held even if the note came before it', async () => {
    const { library, kindOf } = await libraryOf([ctSlice(1)]);
    await deleteObjects(library, '2.25.1', () => [], { code: '113038', instanceUids: ['2.25.1.1.2'] });
    expect(await kindOf(ctSlice(2))).toBe('held');
  });
});

describe('what is kept under a study UID', () => {
  const report = { report: 'Of Ann' };
  async function deleted() {
    const subject = await libraryOf([ctSlice(1, ann)]);
    const { state } = subject.library;
    state.drafts.put('2.25.1', report);
    state.mark(['2.25.1'], { read: true });
    state.origins.set('2.25.1', 'OLD@127.0.0.1:104');
    const [id] = await deleteStudies(subject.library, ['2.25.1']);
    return { ...subject, state, id };
  }

  test('does not pass to another patient, and comes back to its own', async () => {
    const { receive, state, row, library } = await deleted();
    await receive(
      ctSlice(2, {
        ...bob,
        PixelData: undefined,
        Rows: undefined,
        SOPClassUID: '1.2.840.10008.5.1.4.1.1.88.11',
      }),
    );
    expect([state.drafts.of('2.25.1'), row()]).toMatchObject([{}, { read: false, origin: '' }]);
    expect(state.drafts.has('2.25.1')).toBe(false);
    state.drafts.put('2.25.1', { report: 'Of Bob' });
    await deleteStudies(library, ['2.25.1']);
    await receive(ctSlice(1, ann));
    expect(state.drafts.of('2.25.1')).toEqual(report);
  });

  test('follows a restored study that is kept separately', async () => {
    const { receive, state, library, id, batches } = await deleted();
    await receive(ctSlice(1, { ...bob, series: 2 }));
    await restore(library, id);
    const { studyUids } = await settle(library, batches()[0], 'separate');
    expect([state.drafts.of(studyUids[0]), state.drafts.of('2.25.1')]).toEqual([report, {}]);
  });

  test('is erased with its own study, and not with the other patient’s', async () => {
    const { receive, state, library, id } = await deleted();
    await receive(ctSlice(1, { ...bob, series: 2 }));
    state.drafts.put('2.25.1', { report: 'Of Bob' });
    eraseEntry(library, id);
    expect(state.db.all('SELECT json FROM drafts')).toEqual([{ json: '"Of Bob"' }]);
  });

  test('does not pass on when a move empties the study', async () => {
    const subject = await libraryOf([ctSlice(1, ann), ctSlice(1, { ...ann, study: 2 })]);
    subject.library.state.drafts.put('2.25.1', report);
    await correct(subject, { kind: 'move', seriesUid: '2.25.1.1', studyUid: '2.25.2' });
    await subject.receive(ctSlice(1, { ...bob, series: 2 }));
    expect(subject.library.state.drafts.of('2.25.1')).toEqual({});
  });

  test('stays with a study that is corrected, also through a rebuild', async () => {
    const subject = await libraryOf([ctSlice(1, ann)]);
    subject.library.state.drafts.put('2.25.1', report);
    await correct(subject, edit(bob));
    await subject.library.check(true, task);
    expect(subject.library.state.drafts.of('2.25.1')).toEqual(report);
  });

  test('is shared with opened files of the same patient alone, and joins their study when it is imported', async () => {
    const { library, row, receive } = await libraryOf([ctSlice(1, ann)]);
    const other = { ...row(), patientId: 'BOB-1' };
    expect(draftsPlace(library, ownKey('2.25.1', row()))).toBe('2.25.1');
    expect(draftsPlace(library, ownKey('2.25.1', other))).not.toBe('2.25.1');
    library.state.drafts.put(draftsPlace(library, ownKey('2.25.2', row())), report);
    await receive(ctSlice(1, { ...ann, study: 2 }));
    expect(library.state.drafts.of('2.25.2')).toEqual(report);
  });
});
