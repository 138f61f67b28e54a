import { defaultSettings } from '#app/contract/settings';
import { readableSets } from '#app/dicom/decode-text';
import { IMPLEMENTATION_CLASS_UID, IMPLEMENTATION_VERSION_NAME } from '#app/dicom/identity';
import { storageClasses, VERIFICATION, MPPS_CLASS } from '#app/dicom/sop-classes';
import { transferSyntaxes } from '#app/dicom/transfer-syntaxes';
import { worklistKeys } from '#app/dicom/worklist-keys';
import { mediaProfiles } from '#app/features/media/profiles';
import { recordKeys } from '#app/features/media/record-types';
import { APPLICATION_CONTEXT } from '#main/dimse/pdu';
import { keywordsAt, levels } from '#main/library/selection';
import { hex } from '#main/network/nodes/status';
import { STORAGE_COMMITMENT } from '#main/network/commitment/protocol';
import { PrintClass } from '#main/features/print/service/protocol';
import { models } from '#main/network/query/models';
import { QueryStatus } from '#main/network/query/statuses';
import { REPORT_FIND } from '#main/network/reports/request';
import { StoreStatus } from '#main/network/storage/statuses';
import { STUDY_MANAGEMENT, STUDY_MANAGEMENT_META } from '#main/network/study-management/protocol';
import { WORKLIST_FIND } from '#main/network/worklist/request';
import { canTranscodeFrom, syntaxName, TARGETS } from '#main/codecs/transcode/targets';

const table = (headings, rows) =>
  [headings, headings.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
const yes = (fact) => (fact ? 'Yes' : 'No');
const words = (name) => name.replace(/(?<=[a-z])[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
const capital = (text) => text[0].toUpperCase() + text.slice(1);
const statuses = (codes) =>
  Object.entries(codes)
    .map(([name, code]) => `${hex(code)} ${words(name).toLowerCase()}`)
    .sort()
    .join('; ');
const { station, network } = defaultSettings();

/** What stands between each pair of marks in the statement. */
export const tables = {
  services: table(
    ['SOP class', 'UID', 'SCU', 'SCP'],
    [
      ['Verification', VERIFICATION, true],
      ['Storage', '[Annex A](#annex-a-storage-classes)', true],
      ['Storage commitment, push model', STORAGE_COMMITMENT, true],
      ...Object.values(models).flatMap((model) =>
        ['find', 'move', 'get'].map((verb) => [
          `${capital(model.name)} ${verb.toUpperCase()}`,
          model[verb],
          true,
        ]),
      ),
      ['Modality worklist FIND', WORKLIST_FIND, true],
      ['Modality performed procedure step', MPPS_CLASS, true],
      ['Detached study management (retired)', STUDY_MANAGEMENT, true],
      ['Detached study management meta (retired), without study components', STUDY_MANAGEMENT_META, true],
      ['Report query (private)', REPORT_FIND, false],
      ...Object.entries(PrintClass).map(([name, uid]) => [
        `Print: ${words(name).toLowerCase().replace('lut', 'LUT')}`,
        uid,
        false,
      ]),
    ].map(([name, uid, serves]) => [name, uid, 'Yes', yes(serves)]),
  ),
  profiles: table(
    ['Profile', 'Syntaxes besides explicit little endian'],
    Object.values(mediaProfiles).flatMap((profiles) =>
      Object.entries(profiles).map(([name, uids]) => [name, uids.map(syntaxName).join('; ') || 'None']),
    ),
  ),
  identity: table(
    ['Item', 'Value'],
    [
      ['Application context', APPLICATION_CONTEXT],
      ['Implementation class UID', IMPLEMENTATION_CLASS_UID],
      ['Implementation version name', IMPLEMENTATION_VERSION_NAME],
      ['AE title and port, by default', `${station.aeTitle}, ${station.port}`],
      ['Largest PDU received, by default', network.maxPduLength],
      ['Associations accepted at once, by default', network.maxAssociations],
    ],
  ),
  syntaxes: table(
    ['Transfer syntax', 'UID', 'Decoded', 'Written by conversion'],
    transferSyntaxes.map(({ name, uid }) => [
      name,
      uid,
      yes(canTranscodeFrom(uid)),
      yes(TARGETS.includes(uid)),
    ]),
  ),
  statuses: table(
    ['Service', 'Its own codes'],
    [
      ['Storage', statuses(StoreStatus)],
      ['Query and retrieval', statuses(QueryStatus)],
    ],
  ),
  'query keys': table(
    ['Level', 'Keys'],
    levels.map((level) => [capital(level), keywordsAt(level).join(', ')]),
  ),
  'worklist keys': table(
    ['Group', 'Keys'],
    Object.entries(worklistKeys).map(([group, keys]) => [capital(group), keys.join(', ')]),
  ),
  records: `${Object.keys(recordKeys).join(', ')}.`,
  'character sets': `${readableSets.join(', ')}.`,
  classes: table(
    ['SOP class', 'UID'],
    storageClasses.map(({ name, uid }) => [name, uid]),
  ),
};
