import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { defaultSettings } from '#app/contract/settings';
import { localDateTime } from '#app/dicom/format';
import { encodeFile } from '#app/dicom/write-file';
import { acceptOver } from '#main/dimse/acceptor';
import { CommandField } from '#main/dimse/command';
import { encodeIdentifier } from '#main/dimse/identifier';

export const today = localDateTime(new Date()).date;
export const STUDY = '2.25.7001';

const code = (CodeValue, CodeMeaning) => ({ CodeValue, CodingSchemeDesignator: '99RIS', CodeMeaning });
const reference = (ReferencedSOPClassUID, ReferencedSOPInstanceUID) => [
  { ReferencedSOPClassUID, ReferencedSOPInstanceUID },
];

export const item = (n, patient, step = {}) =>
  encodeFile({
    SOPClassUID: '1.2.276.0.7230010.3.1.0.1',
    SOPInstanceUID: `2.25.600${n}`,
    SpecificCharacterSet: 'ISO_IR 100',
    PatientID: `P${n}`,
    AccessionNumber: `A${n}`,
    StudyInstanceUID: `2.25.700${n}`,
    ReferringPhysicianName: 'Referrer^Rita',
    RequestingService: 'GASTRO',
    RequestedProcedureID: `RP${n}`,
    RequestedProcedureDescription: 'Barium swallow',
    RequestedProcedureCodeSequence: [code('BA1', 'Swallow')],
    PlacerOrderNumberImagingServiceRequest: `PL${n}`,
    FillerOrderNumberImagingServiceRequest: `FI${n}`,
    ReferencedStudySequence: reference('1.2.840.10008.3.1.2.3.1', `2.25.800${n}`),
    ReferencedPatientSequence: reference('1.2.840.10008.3.1.2.1.1', `2.25.900${n}`),
    ...patient,
    ScheduledProcedureStepSequence: [
      {
        Modality: 'RF',
        ScheduledStationAETitle: 'VIEWBOX',
        ScheduledProcedureStepStartDate: today,
        ScheduledProcedureStepStartTime: `0${n}3000`,
        ScheduledPerformingPhysicianName: 'Performer^Paul',
        ScheduledProcedureStepID: `SPS${n}`,
        ScheduledProcedureStepDescription: 'Oesophagus',
        ScheduledProtocolCodeSequence: [code('PR1', 'Upright'), code('PR2', 'Prone')],
        ...step,
      },
    ],
  });

export const items = [
  item(1, {
    PatientName: 'Müller^Jörg',
    IssuerOfPatientID: 'WARD',
    PatientBirthDate: '19700102',
    PatientSex: 'M',
    PatientWeight: 80,
    Allergies: 'Iodine',
  }),
  item(
    2,
    { PatientName: 'Doe^Jane', PatientBirthDate: '19850304', PatientSex: 'F' },
    { Modality: 'CT', ScheduledProcedureStepDescription: 'Head' },
  ),
  item(3, { PatientName: 'Roe^Richard', PatientSex: 'M' }, { ScheduledProcedureStepStartDate: '20200101' }),
];

/** Four pixels square, in 24 bits. */
export function greyBmp(level) {
  const file = Buffer.alloc(54 + 48, level).fill(0, 0, 54);
  file.write('BM');
  for (const [at, value] of Object.entries({ 2: file.length, 10: 54, 14: 40, 18: 4, 22: 4, 26: 0x180001 }))
    file.writeUInt32LE(value, Number(at));
  return file;
}

export function validatorErrors(path) {
  const { stderr, error } = spawnSync('dciodvfy', [path], { encoding: 'utf8' });
  if (error) throw error;
  return stderr.split('\n').filter((line) => /^(Error|Abort)/.test(line));
}

/** What dcmdump reads in a file, by path of keywords. A sequence gives its count of items, and repeats are joined by |. */
export function dumped(path, ...options) {
  const { stdout, stderr, status } = spawnSync('dcmdump', ['-Un', '+L', '-M', '+U8', ...options, path], {
    encoding: 'utf8',
  });
  if (status !== 0 || /^E:/m.test(stderr)) throw new Error(stderr);
  const [values, parents] = [{}, []];
  for (const [, indent, vr, text, keyword] of stdout.matchAll(
    /^( *)\((?!fffe|0002)\S+\) (\w\w) (.*?) +# +\S+, *\d+ (?:RETIRED_)?(\w+)$/gm,
  )) {
    parents.splice(indent.length / 4, Infinity, keyword);
    const value =
      vr === 'SQ' ? /#=(\d+)/.exec(text)[1] : text.replace(/^\[(.*)\]$|^\(no value available\)$/, '$1');
    const key = parents.join('.');
    values[key] = key in values ? `${values[key]}|${value}` : value;
  }
  return values;
}

/** Has one report and one status for any study, and takes any event. */
export async function startBroker() {
  // Playwright may run on Node 20, which lacks this.
  Promise.withResolvers ??= () => {
    const settlers = {};
    const promise = new Promise((resolve, reject) => Object.assign(settlers, { resolve, reject }));
    return { promise, ...settlers };
  };
  const offer = () => ({ roles: { scu: true, scp: true }, chooseSyntax: ([first]) => first });
  const handle = async (request) => {
    const reply = (Status, values) =>
      request.respond({ Status }, values && encodeIdentifier(values, request.context.transferSyntax));
    const field = request.command.CommandField;
    if (field === CommandField['C-FIND'])
      await reply(0xff00, { InterpretationText: '<b>No stricture.</b>', Impressions: 'Normal' });
    await reply(0, field === CommandField['N-GET'] ? { StudyStatusID: 'READ' } : undefined);
  };
  const acceptor = {
    link: defaultSettings().network,
    admit: () => ({ services: [{ offer, handle }] }),
    opened() {},
    failed() {},
  };
  const server = createServer((socket) => acceptOver(socket, acceptor)).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return { port: server.address().port, [Symbol.dispose]: () => void server.close() };
}
