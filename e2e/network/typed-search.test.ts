import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { encodeFile } from '#app/dicom/write-file';
import { item } from '../exams/support';
import { ctSlice } from '../support/objects';
import { runTool, startDcmqrscp, startWlmscpfs } from '../support/peers';
import { serve, temporaryFolder, viewbox } from '../support/viewbox';

const patients = [
  { PatientName: 'DOE^JANE', PatientBirthDate: '19700315', StudyDescription: 'MR KNEE' },
  { PatientName: 'Doe^John', PatientBirthDate: '19800101' },
  { PatientName: "O'Brien^Pat" },
  { PatientName: 'Müller^Jörg' },
  { PatientName: 'MUELLER^EVA' },
  { PatientName: 'MILLER^EVA' },
].map((patient, i) => ({ SpecificCharacterSet: 'ISO_IR 100', PatientID: `P${i + 1}`, ...patient }));

async function idsFound(root, ...args) {
  const { stdout, stderr, status } = await viewbox(root, ...args, '--json');
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout)
    .map((row) => row.PatientID.slice(1))
    .sort()
    .join('');
}

test('what people type is found on an archive and a worklist that heed case, and in the library', async () => {
  const [root, files] = [temporaryFolder(), join(temporaryFolder(), 'files')];
  mkdirSync(files);
  for (const [i, patient] of patients.entries())
    writeFileSync(join(files, `${i}.dcm`), encodeFile(ctSlice(1, { study: i + 1, ...patient })));
  await using archive = await startDcmqrscp({ VIEWBOX: 1 });
  await using ris = await startWlmscpfs(patients.map((patient, i) => item(i + 1, patient)));
  const server = await serve(root);
  onTestFinished(() => server.stop());
  await runTool('storescu', '-aet', 'VIEWBOX', '-aec', 'ARCHIVE', '+sd', archive.host, archive.port, files);
  await viewbox(root, 'import', files);

  expect(await idsFound(root, 'find', archive.address, '-k', 'PatientName=doe*')).toBe('');
  for (const [text, ids] of [
    ['doe', '12'],
    ['jane doe', '1'],
    ['doe 1970-03-15', '1'],
    ['15 Mar 1970', '1'],
    ['knee', '1'],
    ['doe knee', '1'],
    ['obrien', '3'],
    ['o’brien', '3'],
    ['müller', '45'],
    ['MUELLER', '45'],
    ['acc2\nacc6', '26'],
  ])
    expect([text, await idsFound(root, 'find', archive.address, text)]).toEqual([text, ids]);
  expect(await idsFound(root, 'list', 'doe', '-k', 'PatientBirthDate=1980-01-01')).toBe('2');
  expect(await idsFound(root, 'worklist', ris.address, '-k', 'PatientName=doe*')).toBe('12');
  expect(await idsFound(root, 'worklist', ris.address, '-k', 'PatientName=mueller*')).toBe('45');
});
