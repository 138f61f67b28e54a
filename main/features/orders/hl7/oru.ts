import { createHash } from 'node:crypto';
import type { OrderValues } from '#app/contract/orders/orders';
import type { DataSet } from '#app/dicom/data-set';
import type { Keyword } from '#app/dicom/dictionary';
import { normalizeDate, normalizeTime } from '#app/dicom/format';
import { wholeProse } from '#app/objects/report/prose';
import { isSigned } from '#app/objects/report/study-report';
import { readCode, sameCode } from '#app/objects/sr/code';
import { OBSERVER_NAME } from '#app/objects/sr/write';

export interface Result {
  report: DataSet;
  addenda: readonly DataSet[];
  order: OrderValues | undefined;
  /** MSH-3 to MSH-6. */
  route: [string, string, string, string];
  /** MSH-7. */
  at: string;
  /** With the content, it gives the control ID. A repeated attempt therefore repeats the ID, and a changed message does not. */
  seed: string;
}

const ESCAPES: Record<string, string> = { '|': 'F', '^': 'S', '~': 'R', '\\': 'E', '&': 'T' };

/** Control characters would end the segment or the frame. */
const escaped = (text: string): string =>
  text.replace(/[|^~\\&]/g, (mark) => `\\${ESCAPES[mark]}\\`).replace(/[\p{Cc}\u2028\u2029]/gu, ' ');

const joined = (separator: string, parts: readonly string[]): string =>
  parts.slice(0, parts.findLastIndex(Boolean) + 1).join(separator);

const components = (...parts: string[]): string => joined('^', parts.map(escaped));

/** Fields go by their number, and are escaped already. */
function segment(name: string, fields: Record<number, string>): string {
  const all = Array.from(
    { length: Math.max(...Object.keys(fields).map(Number)) + 1 },
    (_, n) => fields[n] ?? '',
  );
  // MSH-1 is the separator itself.
  return `${joined('|', [name, ...all.slice(name === 'MSH' ? 2 : 1)])}\r`;
}

/** HL7 has the suffix before the prefix, and DICOM after it. */
function nameParts(name: string): string[] {
  const spelling = name.split('=').find((one) => /[^^ ]/.test(one)) ?? '';
  const [family = '', given = '', middle = '', prefix = '', suffix = ''] = spelling.split('^');
  return [family, given, middle, suffix, prefix];
}

/** An XCN with no ID. */
const physician = (name: string): string => components('', ...nameParts(name));

function timestamp(date: string, time: string): string {
  return normalizeDate(date) && normalizeDate(date) + normalizeTime(time);
}

function authorOf(document: DataSet): string {
  const observer = document
    .items('ContentSequence')
    .find((item) => sameCode(readCode(item.item('ConceptNameCodeSequence')), OBSERVER_NAME));
  return (
    document.item('VerifyingObserverSequence')?.string('VerifyingObserverName') ??
    observer?.string('PersonName') ??
    ''
  );
}

/** Each line of the report with its suffix (HL7 table 7-1): general text, impression or addendum. */
function linesOf({ report, addenda }: Result): [suffix: string, line: string][] {
  return wholeProse(report, addenda).flatMap(({ sections, byline }, part) =>
    [...sections, { heading: '', section: undefined, text: byline }].flatMap(({ heading, section, text }) => {
      const suffix = part > 0 ? 'ADT' : section === 'impression' ? 'IMP' : 'GDT';
      const lines = [...(heading ? [`${heading.toUpperCase()}:`] : []), ...text.split('\n')];
      return lines.map((line): [string, string] => [suffix, line]);
    }),
  );
}

/** The request that a report answers. One with another accession number may date from before a correction. */
export function requestOf(report: DataSet): DataSet | undefined {
  const accession = report.string('AccessionNumber');
  return report
    .items('ReferencedRequestSequence')
    .find((one) => !accession || [accession, ''].includes(one.string('AccessionNumber')));
}

/** An ORU^R01 of HL7 2.5.1 that holds the whole report, so that each message replaces the last. */
export function writeOru(result: Result): { text: string; controlId: string } {
  const { report, addenda, order = {}, route, at, seed } = result;
  const own = (keyword: Keyword): string => report.string(keyword);
  const request = requestOf(report);
  const ordered = (keyword: Keyword): string => order[keyword] || request?.string(keyword) || own(keyword);
  const status = addenda.length > 0 ? 'C' : isSigned(report) ? 'F' : 'P';
  const latest = addenda.at(-1) ?? report;
  const accession = escaped(ordered('AccessionNumber'));
  const placer = escaped(ordered('PlacerOrderNumberImagingServiceRequest'));
  const filler = escaped(ordered('FillerOrderNumberImagingServiceRequest')) || accession;
  const code = readCode(
    request?.item('RequestedProcedureCodeSequence') ?? report.item('PerformedProcedureCodeSequence'),
  );
  const ofOrder = ['CodeValue', 'CodeMeaning', 'CodingSchemeDesignator'].map(
    (part) => order[`RequestedProcedureCodeSequence.${part}`] ?? '',
  );
  const procedure = ofOrder[0]
    ? ofOrder
    : code
      ? [code.value, code.meaning, code.scheme]
      : ['18748-4', 'Diagnostic imaging study', 'LN', '', own('StudyDescription')];
  const observations = [
    { 2: 'ST', 3: '113014^DICOM Study^DCM', 5: escaped(own('StudyInstanceUID')) },
    ...linesOf(result).map(([suffix, line], i) => ({
      2: 'TX',
      3: `${escaped(procedure[0]!)}&${suffix}`,
      4: String(i + 1),
      // Two quotes alone would mean that the value is to be erased.
      5: line === '""' ? '"" ' : escaped(line),
    })),
  ];
  const body = [
    segment('PID', {
      1: '1',
      3: components(own('PatientID'), '', '', ordered('IssuerOfPatientID')),
      5: components(...nameParts(own('PatientName'))),
      7: normalizeDate(own('PatientBirthDate')),
      8: /^[MFO]$/.test(own('PatientSex')) ? own('PatientSex') : 'U',
    }),
    segment('PV1', {
      1: '1',
      2: 'U',
      8: physician(ordered('ReferringPhysicianName')),
      19: escaped(ordered('AdmissionID')),
    }),
    segment('ORC', { 1: 'RE', 2: placer, 3: filler }),
    segment('OBR', {
      1: '1',
      2: placer,
      3: filler,
      4: components(...procedure),
      7: timestamp(own('StudyDate'), own('StudyTime')),
      16: physician(ordered('RequestingPhysician')),
      18: accession,
      19: escaped(ordered('RequestedProcedureID')),
      22: timestamp(latest.string('ContentDate'), latest.string('ContentTime')),
      24: 'RAD',
      25: status,
      32: joined('&', ['', ...nameParts(authorOf(latest)).map(escaped)]),
    }),
    ...observations.map((fields, i) => segment('OBX', { 1: String(i + 1), ...fields, 11: status })),
  ].join('');
  const controlId = createHash('sha256')
    .update(JSON.stringify([seed, route, body]))
    .digest('hex')
    .slice(0, 20);
  const [from, facility, to, destination] = route.map(escaped) as Result['route'];
  const header = segment('MSH', {
    ...{ 2: '^~\\&', 3: from, 4: facility, 5: to, 6: destination, 7: at },
    ...{ 9: 'ORU^R01^ORU_R01', 10: controlId, 11: 'P', 12: '2.5.1', 18: 'UNICODE UTF-8' },
  });
  return { text: header + body, controlId };
}
