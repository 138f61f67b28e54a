import { execFileSync } from 'node:child_process';
import { get } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { basic, startServed } from '../dicomweb/support';
import { ctSlice, range, writeObjects } from '../support/objects';
import { startOrthanc, storescu } from '../support/peers';
import { temporaryFolder } from '../support/viewbox';
import { FRAME_BYTES, writeSlices } from './ct-data';
import { interleave, report, timed } from './measure';

const SLICES = 500;
const STUDIES = 3000;
const PAGE = 100;
const PAGES = 10;

/** Both servers, with the same files. */
async function startWith(files) {
  const [station, orthanc] = await Promise.all([startServed(), startOrthanc({}, { dicomWeb: true })]);
  onTestFinished(() => Promise.all([station.stop(), orthanc[Symbol.asyncDispose]()]));
  await Promise.all([station, orthanc].map(({ port }) => storescu(port, [files], '+sd')));
  execFileSync('sync', ['--file-system', files]);
  return { viewbox: station.root, orthanc: orthanc.url };
}

/** Only Viewbox asks for the password. */
const fetchTo = (take, url, accept) =>
  new Promise((resolve, reject) =>
    get(url, { headers: { accept, authorization: basic('ann') } }, (response) =>
      response.on('data', take).on('error', reject).on('end', resolve),
    ).on('error', reject),
  );

async function compare(work, roots, once, describe) {
  for (const root of Object.values(roots)) await once(root);
  const times = await interleave({
    viewbox: () => timed(() => once(roots.viewbox)),
    orthanc: () => timed(() => once(roots.orthanc)),
  });
  const ratio = times.orthanc / times.viewbox;
  const measured = `${ratio.toFixed(2)}× Orthanc (${describe(times.viewbox)} against ${describe(times.orthanc)})`;
  report({ work, measured, target: '2×', met: ratio >= 2 });
}

test(`WADO-RS of ${SLICES} CT slices`, async () => {
  const files = temporaryFolder();
  writeSlices(files, SLICES, { StudyInstanceUID: '2.25.1' });
  const retrieve = async (root) => {
    let length = 0;
    const accept = 'multipart/related; type="application/dicom"; transfer-syntax=*';
    await fetchTo((chunk) => (length += chunk.length), `${root}/studies/2.25.1`, accept);
    expect(Math.floor(length / (SLICES * FRAME_BYTES))).toBe(1);
  };
  const rate = (milliseconds) => `${((SLICES * 1000) / milliseconds).toFixed(0)} slices/s`;
  await compare(`Serve ${SLICES} CT slices by WADO-RS`, await startWith(files), retrieve, rate);
});

test(`a QIDO-RS page of ${PAGE} among ${STUDIES} studies`, async () => {
  const files = temporaryFolder();
  writeObjects(
    files,
    range(STUDIES).map((study) =>
      ctSlice(1, { study, PatientID: `P${study}`, PatientName: `Synthetic^${study}` }),
    ),
  );
  const search = async (root) => {
    for (const page of range(PAGES, 0)) {
      const chunks = [];
      const url = `${root}/studies?PatientName=Synthetic*&includefield=00081030&limit=${PAGE}&offset=${page * PAGE}`;
      await fetchTo((chunk) => chunks.push(chunk), url, 'application/dicom+json');
      expect(JSON.parse(Buffer.concat(chunks))).toHaveLength(PAGE);
    }
  };
  const each = (milliseconds) => `${(milliseconds / PAGES).toFixed(1)} ms`;
  await compare(
    `Answer a QIDO-RS page of ${PAGE} among ${STUDIES} studies`,
    await startWith(files),
    search,
    each,
  );
});
