import { isIP } from 'node:net';
import type { AuditAction, AuditEntry } from '#app/contract/users';

export const [SIGN_IN_FAILED, SIGNED_OUT] = ['Failed to sign in', 'Signed out'];

/** The station, as it names itself to a collector. */
export interface AuditSource {
  aeTitle: string;
  hostName: string;
}

type Code = [value: string, meaning: string, scheme?: string];

interface Event {
  id: Code;
  action: 'C' | 'R' | 'U' | 'D' | 'E';
  type?: Code;
  /** Of an export. */
  medium?: Code;
  hasFailed?: boolean;
}

// PS3.16 CID 400 to 405.
const ACCESSED: Code = ['110103', 'DICOM Instances Accessed'];
const EXPORT: Code = ['110106', 'Export'];
const ALERT: Code = ['110113', 'Security Alert'];
/** DICOM's messages about data need a study, which an entry about a job or the bin may lack. */
const OTHER: Code = ['OTHER', 'Other Activity', '99VIEWBOX'];

const events: Record<AuditAction, Event> = {
  viewed: { id: ACCESSED, action: 'R' },
  previewed: { id: ACCESSED, action: 'R' },
  preloaded: { id: ACCESSED, action: 'R' },
  added: { id: ACCESSED, action: 'C' },
  changed: { id: ACCESSED, action: 'U' },
  deleted: { id: ['110105', 'DICOM Study Deleted'], action: 'D' },
  exported: { id: EXPORT, action: 'R', medium: ['110037', 'URI'] },
  printed: { id: EXPORT, action: 'R', medium: ['110010', 'Film'] },
  settings: { id: ALERT, action: 'E', type: ['110131', 'Software Configuration'] },
  accounts: { id: ALERT, action: 'E', type: ['110137', 'User Security Attributes Changed'] },
  access: { id: ['110114', 'User Authentication'], action: 'E', type: ['110122', 'Login'] },
};

function eventOf({ action, detail, studyUid }: AuditEntry): Event {
  const event = events[action];
  if (action === 'access')
    return detail === SIGNED_OUT
      ? { ...event, type: ['110123', 'Logout'] }
      : { ...event, hasFailed: detail.startsWith('Failed') };
  if (event.id === ALERT) return event;
  if (!studyUid) return { id: OTHER, action: event.action };
  // A rejection note may take only some of a study's objects.
  return action === 'deleted' && /rejection note/.test(detail) ? { id: ACCESSED, action: 'D' } : event;
}

/** XML 1.0 cannot hold most control codes at all, and a line break would split a collector's line. */
const escaped = (text: string): string =>
  text
    .toWellFormed()
    .replaceAll(/[&<>"\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`)
    .replaceAll(/[\p{Cc}\ufffe\uffff]/gu, '\ufffd');

function element(
  name: string,
  attributes: Record<string, string>,
  ...children: (string | undefined)[]
): string {
  const pairs = Object.entries(attributes).map(([key, value]) => ` ${key}="${escaped(value)}"`);
  return `<${name}${pairs.join('')}>${children.join('')}</${name}>`;
}

const coded = (name: string, [value, meaning, scheme = 'DCM']: Code): string =>
  element(name, { 'csd-code': value, codeSystemName: scheme, originalText: meaning });

const accessPoint = (address: string): Record<string, string> => ({
  NetworkAccessPointID: address,
  NetworkAccessPointTypeCode: isIP(address) ? '2' : '1',
});

function participants(
  { user, address, detail }: AuditEntry,
  { medium }: Event,
  source: AuditSource,
): string[] {
  const role = medium && coded('RoleIDCode', ['110153', 'Source Role ID']);
  const person = {
    UserID: user || 'unknown',
    UserIsRequestor: 'true',
    ...accessPoint(address || source.hostName),
  };
  const station = {
    UserID: 'viewbox',
    AlternativeUserID: `AETITLES=${source.aeTitle}`,
    UserIsRequestor: 'false',
    ...accessPoint(source.hostName),
  };
  const all = [element('ActiveParticipant', person, role), element('ActiveParticipant', station, role)];
  if (!medium) return all;
  return [
    ...all,
    element(
      'ActiveParticipant',
      { UserID: detail, UserIsRequestor: 'false' },
      coded('RoleIDCode', ['110154', 'Destination Media']),
      element('MediaIdentifier', {}, coded('MediaType', medium)),
    ),
  ];
}

/** The trail has no patient's name, so that element, which the schema demands, is empty. */
function objects({ studyUid, patientId, accession, studyDate }: AuditEntry): string[] {
  const object = (id: string, type: string, role: string, ...children: string[]): string =>
    element(
      'ParticipantObjectIdentification',
      { ParticipantObjectID: id, ParticipantObjectTypeCode: type, ParticipantObjectTypeCodeRole: role },
      ...children,
    );
  const details = Object.entries({ AccessionNumber: accession, StudyDate: studyDate })
    .filter(([, value]) => value)
    .map(([type, value]) =>
      element('ParticipantObjectDetail', { type, value: Buffer.from(value).toString('base64') }),
    );
  const study = object(
    studyUid,
    '2',
    '3',
    coded('ParticipantObjectIDTypeCode', ['110180', 'Study Instance UID']),
    element('ParticipantObjectName', {}, escaped(studyUid)),
    ...details,
  );
  const patient = object(
    patientId || 'unknown',
    '1',
    '1',
    coded('ParticipantObjectIDTypeCode', ['2', 'Patient Number', 'RFC-3881']),
    element('ParticipantObjectName', {}),
  );
  return studyUid ? [study, patient] : patientId ? [patient] : [];
}

/** PS3.15 A.5.1. */
function auditMessage(entry: AuditEntry, event: Event, source: AuditSource): string {
  const identification = element(
    'EventIdentification',
    {
      EventActionCode: event.action,
      EventDateTime: new Date(entry.at).toISOString(),
      EventOutcomeIndicator: event.hasFailed ? '4' : '0',
    },
    coded('EventID', event.id),
    event.type && coded('EventTypeCode', event.type),
    element('EventOutcomeDescription', {}, escaped(`${entry.action}: ${entry.detail}`)),
  );
  return `<?xml version="1.0" encoding="UTF-8"?>${element(
    'AuditMessage',
    {},
    identification,
    ...participants(entry, event, source),
    element(
      'AuditSourceIdentification',
      { AuditSourceID: `${source.aeTitle}@${source.hostName}` },
      element('AuditSourceTypeCode', { 'csd-code': '1' }),
    ),
    ...objects(entry),
  )}`;
}

/** An RFC 5424 message as PS3.15 A.6 has it, framed by its length as in RFC 5425. */
export function syslogFrame(entry: AuditEntry, source: AuditSource): Buffer {
  const event = eventOf(entry);
  // The facility is 10, for security, and the severity is a warning or a notice.
  const priority = 10 * 8 + (event.hasFailed ? 4 : 5);
  const host = source.hostName.replaceAll(/[^!-~]/g, '').slice(0, 255) || '-';
  const header = `<${priority}>1 ${new Date(entry.at).toISOString()} ${host} viewbox - DICOM+RFC3881`;
  const message = `${header} [meta sequenceId="${entry.id}"] \ufeff${auditMessage(entry, event, source)}`;
  return Buffer.from(`${Buffer.byteLength(message)} ${message}`);
}
