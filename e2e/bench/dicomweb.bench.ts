import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { get } from 'node:http';
import { connect } from 'node:net';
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

async function compare(work, roots, ask, describe) {
  for (const root of Object.values(roots)) await ask(root);
  const times = await interleave({
    viewbox: () => timed(() => ask(roots.viewbox)),
    orthanc: () => timed(() => ask(roots.orthanc)),
  });
  const ratio = times.orthanc / times.viewbox;
  const measured = `${ratio.toFixed(2)}× Orthanc (${describe(times.viewbox)} against ${describe(times.orthanc)})`;
  report({ work, measured, target: '2×', met: ratio >= 2 });
}

test(`WADO-RS of ${SLICES} CT slices`, async () => {
  const files = temporaryFolder();
  writeSlices(files, SLICES, { StudyInstanceUID: '2.25.1' });
  const buffer = Buffer.alloc(2 ** 20);
  // Node's HTTP client takes longer over these bytes than either server does, so a bare socket reads them.
  const retrieve = async (root) => {
    const { host, hostname, port, pathname } = new URL(root);
    let [length, tail] = [0, ''];
    const callback = (count) => {
      length += count;
      tail = (tail + buffer.toString('latin1', Math.max(0, count - 16), count)).slice(-16);
    };
    const socket = connect({ host: hostname, port, onread: { buffer, callback } });
    const accept = 'multipart/related; type="application/dicom"; transfer-syntax=*';
    const headers = [
      `Host: ${host}`,
      `Accept: ${accept}`,
      `Authorization: ${basic('ann')}`,
      'Connection: close',
    ];
    socket.write([`GET ${pathname}/studies/2.25.1 HTTP/1.1`, ...headers, '\r\n'].join('\r\n'));
    await once(socket, 'close');
    expect(Math.floor(length / FRAME_BYTES / SLICES)).toBe(1);
    expect(tail).toContain('--\r\n');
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
