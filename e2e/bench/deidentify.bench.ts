import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { startOrthanc, storescu } from '../support/peers';
import { temporaryFolder, viewboxJson } from '../support/viewbox';
import { writeSlices } from './ct-data';
import { interleave, report, timed } from './measure';
import { startViewbox } from './server';

const SLICES = 500;
const TARGET = 2;

test(`de-identify ${SLICES} CT slices into a durable, indexed copy`, async () => {
  const files = temporaryFolder();
  writeSlices(files, SLICES);
  await using orthanc = await startOrthanc({ DicomAet: 'VIEWBOX' });
  await storescu(orthanc.port, [files], '+sd');
  const [study] = await orthanc.json('/studies');
  const settled = (work) => (execFileSync('sync', ['--file-system', files]), timed(work));

  const times = await interleave({
    async viewbox() {
      await using server = await startViewbox();
      return await settled(async () =>
        expect((await viewboxJson(server.library, 'import', files, '--deidentify', 'basic')).stored).toBe(
          SLICES,
        ),
      );
    },
    async orthanc() {
      let copy;
      const time = await settled(async () => (copy = await orthanc.json(`/studies/${study}/anonymize`, {})));
      expect((await orthanc.json(`/studies/${copy.ID}/statistics`)).CountInstances).toBe(SLICES);
      await orthanc.http(`/studies/${copy.ID}`, undefined, 'DELETE');
      return time;
    },
  });
  const ratio = times.orthanc / times.viewbox;
  report({
    work: `De-identify ${SLICES} CT slices`,
    measured: `${times.viewbox.toFixed(0)} ms against ${times.orthanc.toFixed(0)} ms, ${ratio.toFixed(2)}×`,
    target: `${TARGET}× Orthanc`,
    met: ratio >= TARGET,
  });
});
