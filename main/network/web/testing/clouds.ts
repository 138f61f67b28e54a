// Azure's DICOM service (conformance statement v2), Google's Cloud Healthcare API (DICOM conformance statement) and
// AWS HealthImaging (developer guide), as their documents describe them. Where a document gives no status for what it
// does not offer, the scripts choose one. AWS's storing follows PS3.18.
import { buffer } from 'node:stream/consumers';
import { standardVr, tagOf } from '#app/dicom/dictionary';
import { parseFile } from '#app/dicom/parse-file';
import { IMPLICIT_LITTLE_ENDIAN } from '#app/dicom/transfer-syntaxes';
import { hexOf } from '../dicom-json';
import { json, PARTS, parts, reply, server } from './scripted-server';

const UNIQUE = { studies: 'StudyInstanceUID', series: 'SeriesInstanceUID', instances: 'SOPInstanceUID' };
// prettier-ignore
const SHARED = [
  'StudyInstanceUID', 'PatientName', 'PatientID', 'AccessionNumber', 'ReferringPhysicianName', 'StudyDate',
  'SeriesInstanceUID', 'Modality', 'SOPInstanceUID',
];
const MORE = ['PatientBirthDate', 'StudyDescription', 'ModalitiesInStudy'];
const KEYS = [...SHARED, ...MORE, 'StudyTime', 'StudyID', 'PatientSex', 'SOPClassUID'];
const NAMES = ['PatientName', 'ReferringPhysicianName'];
const us = (value) => ({ vr: 'US', Value: [value] });

const services = {
  azure: {
    maxLimit: 200,
    searchable: [...SHARED, ...MORE],
    fuzzy: NAMES,
    explicitOnly: true,
    duplicate: { '00081197': us(45070) },
    complaint: (text) => text,
  },
  google: {
    maxLimit: 5000,
    searchable: SHARED,
    withheld: ['ModalitiesInStudy'],
    fuzzy: ['PatientName'],
    anyWord: true,
    duplicate: { '00081197': us(272), '00091097': { vr: 'LO', Value: ['resource already exists'] } },
    complaint: (message) => [{ error: { code: 400, message } }],
  },
  aws: {
    maxLimit: 1000,
    searchable: [...SHARED, ...MORE, 'StudyTime', 'StudyID'],
    fuzzy: NAMES,
    wildcards: true,
    objectsOnly: true,
    complaint: (message) => ({ message }),
  },
};

const plain = (text) => text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
const wordsOf = (name) =>
  plain(name)
    .split(/[\s^]+/)
    .filter(Boolean);

function matches(service, key, wanted, stored, fuzzy) {
  if (key.endsWith('Date') && wanted.includes('-')) {
    const [from, to] = wanted.split('-');
    return stored >= from && stored <= (to || '9');
  }
  if (fuzzy && service.fuzzy.includes(key))
    return wordsOf(wanted)[service.anyWord ? 'some' : 'every']((start) =>
      wordsOf(stored).some((word) => word.startsWith(start)),
    );
  if (!service.wildcards) return plain(stored) === plain(wanted);
  return new RegExp(`^${RegExp.escape(wanted).replaceAll('\\*', '.*').replaceAll('\\?', '.')}$`).test(stored);
}

function toJson(service, record) {
  const keys = KEYS.filter((key) => record[key] && !service.withheld?.includes(key));
  return Object.fromEntries(
    keys.map((key) => [
      hexOf(key),
      {
        vr: standardVr(tagOf(key)),
        Value: [NAMES.includes(key) ? { Alphabetic: record[key] } : record[key]],
      },
    ]),
  );
}

function search(service, records, resource, query, response) {
  const { limit = 100, offset = 0, fuzzymatching, includefield: _, ...keys } = query;
  const refuse = (text) => reply(response, 400, 'application/json', JSON.stringify(service.complaint(text)));
  if (!(limit >= 1 && limit <= service.maxLimit)) return refuse('The limit is out of range');
  const unknown = Object.keys(keys).find((key) => !service.searchable.includes(key));
  if (unknown) return refuse(`${unknown} is not searchable`);
  const found = records.filter((record) =>
    Object.entries(keys).every(([key, value]) =>
      matches(service, key, value, record[key] ?? '', fuzzymatching === 'true'),
    ),
  );
  const rows = [...Map.groupBy(found, (record) => record[UNIQUE[resource]]).values()];
  const page = rows.slice(+offset, +offset + +limit).map(([record]) => toJson(service, record));
  return page.length > 0 ? json(response, page) : response.writeHead(204).end();
}

export function recordOf(bytes) {
  const { dataSet, transferSyntaxUid } = parseFile(bytes);
  const values = Object.fromEntries(KEYS.map((key) => [key, dataSet.string(key)]));
  return { ...values, ModalitiesInStudy: values.Modality, transferSyntaxUid, bytes };
}

async function store(service, records, request, response) {
  const body = await buffer(request);
  const record = recordOf(body.subarray(body.indexOf('\r\n\r\n') + 4, body.lastIndexOf('\r\n--')));
  const report = (tag, item, status) => json(response, { [tag]: { vr: 'SQ', Value: [item] } }, status);
  if (service.explicitOnly && record.transferSyntaxUid === IMPLICIT_LITTLE_ENDIAN)
    return report('00081198', { '00081197': us(43264) }, 409);
  const isThere = records.some(({ SOPInstanceUID }) => SOPInstanceUID === record.SOPInstanceUID);
  if (isThere && service.duplicate) return report('00081198', service.duplicate, 409);
  if (!isThere) records.push(record);
  report('00081199', { '00081155': { vr: 'UI', Value: [record.SOPInstanceUID] } }, 200);
}

/**
 * `records` are the objects that it has, by keyword, with `bytes` if they are to be retrieved. `intercept` sees each
 * request first, and returns whether it has answered. Other options change the service.
 */
export async function cloud(name, records = [], { intercept = () => false, ...changes } = {}) {
  const service = { ...services[name], ...changes };
  const delivered = [];
  const running = await server((response, request) => {
    if (intercept(response, request)) return;
    if (request.method === 'POST') return store(service, records, request, response);
    const path = request.path.split('/').slice(2);
    const within = records.filter((record) =>
      path.every((uid, i) => i % 2 === 0 || record[UNIQUE[path[i - 1]]] === uid),
    );
    if (path.length % 2 === 1) return search(service, within, path.at(-1), request.query, response);
    if (within.length === 0 || (service.objectsOnly && path.length < 6))
      return reply(response, 404, 'application/json', '{}');
    const asParts = request.headers.accept.startsWith('multipart/');
    if (service.objectsOnly && asParts) return reply(response, 406, 'application/json', '{}');
    delivered.push(...within.map(({ SOPInstanceUID }) => SOPInstanceUID));
    if (asParts) reply(response, 200, PARTS, parts(within.map(({ bytes }) => bytes)));
    else reply(response, 200, 'application/dicom', within[0].bytes);
  });
  return { ...running, records, delivered };
}
