import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { LOOPBACK, startOrthanc } from '../support/peers.ts';
import { slice, writeImage } from '../window/images.ts';

export const button = (scope, name) => scope.getByRole('button', { name, exact: true });
export const rowsOf = (page) => page.locator('.study-table').getByRole('rowgroup').getByRole('row');
export const rowOf = (page, text) => rowsOf(page).filter({ hasText: text });
export const namesOf = (page) => rowsOf(page).locator('.patient bdi');
export const panelOf = (page) => page.getByRole('region', { name: 'Selected study' });
export const toastsOf = (page) => page.locator('.toasts');
export const sourceOf = (page, name) => button(page.getByRole('group', { name: 'Sources' }), name);

/** Image n of each series is all of grey level 10 n. `sizes` gives the images in each series. */
export function writeStudy(folder, number, sizes, attributes = {}) {
  const StudyInstanceUID = `2.25.${number}`;
  return sizes.flatMap((size, series) =>
    Array.from({ length: size }, (_, i) =>
      writeImage(
        join(folder, `${number} ${attributes.PatientID ?? ''}`, `${series}-${i}.dcm`),
        slice(i + 1, 10 * (i + 1), {
          StudyInstanceUID,
          SOPInstanceUID: `${StudyInstanceUID}.${series + 1}.${i + 1}`,
          SeriesNumber: series + 1,
          SeriesDescription: ['Axial', 'Delayed'][series],
          InstanceNumber: i + 1,
          StudyDescription: 'Chest',
          StudyDate: `2024030${number}`,
          AccessionNumber: `ACC${number}`,
          ...attributes,
        }),
      ),
    ),
  );
}

export const ROE = { PatientName: 'Roe^Richard', PatientID: 'P2', PatientSex: 'M' };

export async function orthancWith(files, options = {}) {
  const orthanc = await startOrthanc({}, options);
  for (const file of files) await orthanc.http('/instances', readFileSync(file));
  return orthanc;
}

export const nodeAt = (alias, port, more = {}) => ({
  id: alias.toLowerCase(),
  alias,
  aeTitle: 'ORTHANC',
  host: LOOPBACK,
  port,
  ...more,
});

/** A relay to a port that can hold back what the port sends, as a slow line would. */
export async function startRelay(port) {
  const sockets = [];
  const held = [];
  let allowance = Infinity;
  const server = createServer({ noDelay: true }, (near) => {
    const far = connect({ host: LOOPBACK, port, noDelay: true });
    sockets.push(near, far);
    for (const socket of [near, far]) socket.on('error', () => [near, far].forEach((one) => one.destroy()));
    near.pipe(far);
    const pass = (size, step) => ((allowance -= size) >= 0 ? step() : held.push(step));
    far.on('data', (chunk) => pass(chunk.length, () => near.write(chunk)));
    far.on('end', () => pass(0, () => near.end()));
  }).listen(0, LOOPBACK);
  await once(server, 'listening');
  const release = () => {
    allowance = Infinity;
    held.splice(0).forEach((step) => step());
  };
  const cut = () => {
    sockets.splice(0).forEach((socket) => socket.destroy());
    [held.length, allowance] = [0, Infinity];
  };
  return {
    port: server.address().port,
    holdAfter: (bytes) => void (allowance = bytes),
    release,
    cut,
    [Symbol.dispose]() {
      cut();
      server.close();
    },
  };
}

export const showWorklist = (page) => page.getByRole('tab', { name: 'Worklist' }).click();
export const jobsOf = (page) => page.getByRole('list', { name: 'Jobs' }).getByRole('listitem');
