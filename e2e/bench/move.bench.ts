import { execFileSync } from 'node:child_process';
import { expect, onTestFinished, test } from 'vitest';
import { LOOPBACK, runTool, startOrthanc, startStorescp, storescu } from '../support/peers';
import { serve, temporaryFolder, viewbox } from '../support/viewbox';
import { writeSlices } from './ct-data';
import { interleave, report, timed } from './measure';

const SLICES = 500;
const STUDY = '2.25.1';
const keys = ['-k', 'QueryRetrieveLevel=STUDY', '-k', `StudyInstanceUID=${STUDY}`];

const move = (port, ...options) =>
  runTool(
    'movescu',
    ...options,
    '-S',
    '-aet',
    'SINK',
    '-aem',
    'SINK',
    '-aec',
    'VIEWBOX',
    ...keys,
    LOOPBACK,
    port,
  );

test(`a C-MOVE of ${SLICES} CT slices`, async () => {
  const [files, library] = [temporaryFolder(), temporaryFolder()];
  writeSlices(files, SLICES, { StudyInstanceUID: STUDY });
  // It reads every object and keeps none, so that its disk is not what is measured.
  await using sink = await startStorescp('--ignore');
  const node = { id: 'sink', alias: 'sink', aeTitle: 'SINK', host: LOOPBACK, port: sink.port };
  await viewbox(library, 'config', 'set', 'nodes.known', JSON.stringify([node]));
  await using orthanc = await startOrthanc({ DicomModalities: { sink: ['SINK', LOOPBACK, sink.port] } });
  await Promise.all([viewbox(library, 'import', files), storescu(orthanc.port, [files], '+sd')]);
  const server = await serve(library);
  onTestFinished(() => server.stop());
  execFileSync('sync', ['--file-system', files]);

  for (const { port } of [server, orthanc])
    expect((await move(port, '-d')).output).toMatch(new RegExp(`Completed Suboperations +: ${SLICES}\n`));
  const time = (port) => () => timed(async () => expect(await move(port)).toEqual({ status: 0, output: '' }));
  // DCMTK's own sender, with no query and no progress to report, shows what the sink allows.
  const push = () =>
    timed(async () => expect((await storescu(sink.port, [files], '+sd', '-R')).status).toBe(0));
  const times = await interleave({ viewbox: time(server.port), orthanc: time(orthanc.port), storescu: push });
  const ratio = times.orthanc / times.viewbox;
  const rate = (milliseconds) => ((SLICES * 1000) / milliseconds).toFixed(0);
  report({
    work: `Serve a C-MOVE of ${SLICES} CT slices`,
    measured: `${ratio.toFixed(2)}× Orthanc (${rate(times.viewbox)} against ${rate(times.orthanc)} slices a second; storescu alone sends ${rate(times.storescu)})`,
    target: '2×',
    met: ratio >= 2,
  });
});
