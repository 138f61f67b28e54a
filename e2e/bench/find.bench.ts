import { expect, onTestFinished, test } from 'vitest';
import { ctSlice, range, writeObjects } from '../support/objects';
import { LOOPBACK, runTool, startOrthanc, storescu } from '../support/peers';
import { serve, temporaryFolder, viewbox } from '../support/viewbox';
import { interleave, report, timed } from './measure';

const STUDIES = 3000;
const keys = [
  'QueryRetrieveLevel=STUDY',
  'PatientName=Synthetic*',
  'PatientID',
  'PatientBirthDate',
  'StudyInstanceUID',
  'StudyDate',
  'StudyTime',
  'StudyDescription',
  'AccessionNumber',
  'ModalitiesInStudy',
  'NumberOfStudyRelatedSeries',
  'NumberOfStudyRelatedInstances',
].flatMap((key) => ['-k', key]);

const find = (port, option) =>
  runTool('findscu', option, '-S', '-aet', 'CLIENT', '-aec', 'VIEWBOX', ...keys, LOOPBACK, port);

test(`a study query with ${STUDIES} matches`, async () => {
  const [files, library] = [temporaryFolder(), temporaryFolder()];
  writeObjects(
    files,
    range(STUDIES).map((study) =>
      ctSlice(1, { study, PatientID: `P${study}`, PatientName: `Synthetic^${study}` }),
    ),
  );
  const client = { id: 'client', alias: 'client', aeTitle: 'CLIENT', host: LOOPBACK };
  await viewbox(library, 'config', 'set', 'nodes.known', JSON.stringify([client]));
  await using orthanc = await startOrthanc({ DicomModalities: { client: ['CLIENT', LOOPBACK, 104] } });
  await Promise.all([viewbox(library, 'import', files), storescu(orthanc.port, [files], '+sd')]);
  const server = await serve(library);
  onTestFinished(() => server.stop());

  for (const { port } of [server, orthanc]) {
    const { output } = await find(port, '--show-responses');
    expect(output.match(/IS \[1 ?\].*NumberOfStudyRelatedInstances/g)).toHaveLength(STUDIES);
  }
  const time = (port) => () =>
    timed(async () => expect(await find(port, '--hide-responses')).toEqual({ status: 0, output: '' }));
  const times = await interleave({ viewbox: time(server.port), orthanc: time(orthanc.port) });
  const ratio = times.orthanc / times.viewbox;
  report({
    work: `Answer a study query with ${STUDIES} matches and their counts`,
    measured: `${ratio.toFixed(2)}× Orthanc (${times.viewbox.toFixed(0)} against ${times.orthanc.toFixed(0)} ms)`,
    target: '2×',
    met: ratio >= 2,
  });
});
