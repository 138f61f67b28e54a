import { expect, onTestFinished, test } from 'vitest';
import { encodeFile } from '#app/dicom/write-file';
import { hl7PortOf, order, sendHl7 } from '../support/mllp';
import { range } from '../support/objects';
import { LOOPBACK, runTool, startWlmscpfs } from '../support/peers';
import { serve, temporaryFolder, viewbox } from '../support/viewbox';
import { interleave, report, timed } from './measure';

const ORDERS = 10_000;
const DAYS = 25;
const dateOf = (n) => String(20240101 + (n % DAYS));

const step = [
  'Modality',
  'ScheduledStationAETitle',
  'ScheduledProcedureStepStartDate=20240115',
  'ScheduledProcedureStepStartTime',
  'ScheduledProcedureStepID',
  'ScheduledProcedureStepDescription',
];
const keys = [
  ...'PatientName PatientID PatientBirthDate PatientSex AccessionNumber StudyInstanceUID RequestedProcedureID RequestedProcedureDescription'.split(
    ' ',
  ),
  ...step.map((key) => `ScheduledProcedureStepSequence[0].${key}`),
].flatMap((key) => ['-k', key]);

const find = ({ port, title }, option) =>
  runTool('findscu', option, '-W', '-aet', 'CLIENT', '-aec', title, ...keys, LOOPBACK, port);

const itemOf = (n) =>
  encodeFile({
    PatientName: `Synthetic^${n}`,
    PatientID: `P${n}`,
    PatientBirthDate: '19700203',
    PatientSex: 'F',
    AccessionNumber: `ACC${n}`,
    StudyInstanceUID: `2.25.${n}`,
    RequestedProcedureID: `RP${n}`,
    RequestedProcedureDescription: 'CT head',
    ScheduledProcedureStepSequence: [
      {
        Modality: 'CT',
        ScheduledStationAETitle: 'VIEWBOX',
        ScheduledProcedureStepStartDate: dateOf(n),
        ScheduledProcedureStepStartTime: '101500',
        ScheduledProcedureStepID: `SPS${n}`,
        ScheduledProcedureStepDescription: 'CT head',
      },
    ],
  });

test(`a day's worklist out of ${ORDERS} orders`, async () => {
  const library = temporaryFolder();
  const client = { id: 'client', alias: 'client', aeTitle: 'CLIENT', host: LOOPBACK };
  await viewbox(library, 'config', 'set', 'nodes.known', JSON.stringify([client]));
  const server = await serve(library, ['--hl7-port', '0']);
  onTestFinished(() => server.stop());
  const orders = range(ORDERS).map((n) =>
    order(n, { PID: { 3: `P${n}`, 5: `Synthetic^${n}` }, ORC: { 7: `^^^${dateOf(n)}1015` } }),
  );
  const port = await hl7PortOf(server);
  const loading = await timed(async () =>
    expect((await sendHl7(port, ...orders)).filter(({ code }) => code !== 'AA')).toEqual([]),
  );
  console.log(`  taken over HL7 at ${((ORDERS * 1000) / loading).toFixed(0)} a second`);
  await using judge = await startWlmscpfs(range(ORDERS).map(itemOf));

  const [ours, theirs] = [
    { port: server.port, title: 'VIEWBOX' },
    { port: judge.port, title: 'RIS' },
  ];
  for (const peer of [ours, theirs])
    expect((await find(peer, '--show-responses')).output.match(/\[ACC\d+ ?\]/g)).toHaveLength(ORDERS / DAYS);
  const time = (peer) => () =>
    timed(async () => expect(await find(peer, '--hide-responses')).toEqual({ status: 0, output: '' }));
  const times = await interleave({ viewbox: time(ours), wlmscpfs: time(theirs) });
  const ratio = times.wlmscpfs / times.viewbox;
  report({
    work: `Answer a day's worklist, ${ORDERS / DAYS} of ${ORDERS} orders`,
    measured: `${ratio.toFixed(2)}× wlmscpfs (${times.viewbox.toFixed(0)} against ${times.wlmscpfs.toFixed(0)} ms)`,
    target: '5×',
    met: ratio >= 5,
  });
});
