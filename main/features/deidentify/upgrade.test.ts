import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Deidentification } from '#app/contract/deidentify/profiles';
import { tagOf } from '#app/dicom/dictionary';
import { parseFile } from '#app/dicom/parse-file';
import { encodeFile } from '#app/dicom/write-file';
import { AuditTrail } from '../../core/access/audit-trail';
import { IN_MEMORY } from '../../library/database';
import { reindexFlagged } from '../../library/reindex';
import { ctSlice, openLibrary } from '../../library/testing/harness';
import { deidentifierFor } from './station';
import { upgradeDeidentification } from './upgrade';

const CALLER = { user: '', via: 'command' };
const sliceOf = (study, more) => ctSlice(1, { study, PatientID: 'A-1', ...more });

/** A library as format 1 leaves it, having exported some of its studies under `basic`. */
async function upgraded(studies, exported) {
  const harness = await openLibrary();
  const { library } = harness;
  writeFileSync(library.store.absolute('deidentification.key'), Buffer.alloc(32, 7));
  for (const [i, more] of studies.entries()) await harness.receive(sliceOf(i + 1, more));
  library.catalog.db.run(`UPDATE instances SET identifying = '?', unplaced = 1`);
  const audit = new AuditTrail(IN_MEMORY, { study: (uid) => library.catalog.study(uid) });
  for (const study of exported)
    audit.record(CALLER, 'exported', 'Queued for media (folder), de-identified by "basic"', [
      `2.25.${study}`,
    ]);
  upgradeDeidentification(library, audit);
  await reindexFlagged(library, new AbortController().signal);
  const pseudonym = (study, more) =>
    deidentifierFor(library, Deidentification.parse({ profile: 'basic' }))
      .plan(parseFile(encodeFile(sliceOf(study, more))))
      .edits.get(tagOf('PatientID')).set;
  return { library, pseudonym };
}

// The pseudonyms in these tests are those that release 0.1.0 gives with this key.
const [BOB, BOB_J] = [{ PatientName: 'TRIAL^BOB' }, { PatientName: 'Trial^Bob^J' }];

test('two spellings that were each given a pseudonym keep them', async () => {
  const { pseudonym } = await upgraded([BOB, BOB_J], [1, 2]);
  expect([pseudonym(3, BOB_J), pseudonym(2, BOB_J), pseudonym(1, BOB)]).toEqual([
    'CW634QCY7HTW',
    'CW634QCY7HTW',
    'QTDNONUJ1410',
  ]);
});

test('a new spelling joins the pseudonym that was given, even if it comes first', async () => {
  const { pseudonym } = await upgraded([BOB_J], [1]);
  expect([pseudonym(2, BOB), pseudonym(1, BOB_J)]).toEqual(['CW634QCY7HTW', 'CW634QCY7HTW']);
});

test('a new spelling joins a copy that was made on receipt', async () => {
  const { pseudonym } = await upgraded([{ PatientID: 'QTDNONUJ1410' }], []);
  expect([pseudonym(2, BOB_J), pseudonym(3, BOB)]).toEqual(['QTDNONUJ1410', 'QTDNONUJ1410']);
});

test('two patients who shared a pseudonym keep it for those studies, and part from then on', async () => {
  const [north, south] = ['N', 'S'].map((IssuerOfPatientID) => ({ PatientID: 'X', IssuerOfPatientID }));
  const { pseudonym } = await upgraded([north, south], [1, 2]);
  expect(pseudonym(3, south)).not.toBe('7WSDYNFC83ZA');
  expect([pseudonym(4, north), pseudonym(2, south)]).toEqual(['7WSDYNFC83ZA', '7WSDYNFC83ZA']);
});

test('an earlier copy that may still identify gets its mark, and an original does not', async () => {
  const original = { PatientIdentityRemoved: 'NO' };
  const { library } = await upgraded([{ ...original, DeidentificationMethod: 'basic' }, original], []);
  expect(['2.25.1', '2.25.2'].map((uid) => library.toRow(library.catalog.study(uid)).identifying)).toEqual([
    1, 0,
  ]);
});
