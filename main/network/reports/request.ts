import { RequestError } from '#app/base/errors';
import type { Matches, Match } from '#app/dicom/match';
import { flatten } from '#main/dimse/identifier';
import type { Peer } from '#main/network/nodes/peer';
import { findEach } from '../query/find-each';

/** A private class, which report brokers offer. */
export const REPORT_FIND = '1.2.840.113532.3500.8';
const MAX_REPORTS = 100;

// prettier-ignore
const returnKeys = [
  'StudyDate', 'ReferringPhysicianName', 'StudyDescription', 'ReasonForStudy', 'RequestedProcedureDescription',
  'InterpretationRecorder', 'InterpretationText', 'InterpretationAuthor', 'InterpretationDiagnosisDescription',
  'InterpretationID', 'InterpretationTypeID', 'Impressions',
];

/** Asks once for a study's reports. An answer that names another study is left out. */
export function findReports(
  peer: Peer,
  studyUid: string,
  keys: Match,
  signal?: AbortSignal,
): Promise<Matches> {
  const stray = Object.keys(keys).find((key) => !returnKeys.includes(key));
  if (stray)
    throw new RequestError('usage', `A report query has no key ${stray}. It has: ${returnKeys.join(', ')}.`);
  const asked = {
    ...Object.fromEntries(returnKeys.map((key) => [key, ''])),
    ...keys,
    StudyInstanceUID: studyUid,
  };
  return findEach(peer, {
    sopClassUid: REPORT_FIND,
    name: 'report queries',
    keys: asked,
    limit: MAX_REPORTS,
    signal,
    read: (answer) =>
      [studyUid, ''].includes(answer.string('StudyInstanceUID')) ? [flatten(answer, Object.keys(asked))] : [],
  });
}
