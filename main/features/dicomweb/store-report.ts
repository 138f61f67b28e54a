import type { Item } from '../../library/sequences';
import { attributesOfRow } from './attributes';
import type { Transaction } from './context';
import { DICOM_JSON, DICOM_XML, notationAmong } from './data-sets';
import { written } from './notation';

/** Beside those of C-STORE. All but the first are Viewbox's own (PS3.18 I.2). */
export const StowStatus = {
  SyntaxNotSupported: 0xc122,
  OtherStudy: 0xc409,
  EarlierKept: 0xb00e,
  Held: 0xb100,
  NotFiled: 0xb101,
} as const;

const MOST_REASONS = 10;

/** What became of one part. The UIDs are those that it was sent with. */
export interface Result {
  sopClassUid?: string;
  sopInstanceUid?: string;
  failed?: boolean;
  /** A failure or warning reason, or 0. */
  code: number;
  reason: string;
  /** Where it can now be retrieved. */
  url?: string | undefined;
}

function itemOf({ sopClassUid = '', sopInstanceUid, failed, code, url }: Result): Item {
  return {
    ...(sopInstanceUid && { ReferencedSOPClassUID: sopClassUid, ReferencedSOPInstanceUID: sopInstanceUid }),
    ...(url && { RetrieveURL: url }),
    ...(code !== 0 && { [failed ? 'FailureReason' : 'WarningReason']: String(code) }),
  };
}

/** PS3.18 10.5.3 and annex I. The module has no place for words, so the reasons are also given as warnings. */
export function sendReport({ reply, accepted }: Transaction, results: readonly Result[]): Promise<void> {
  const lists = Map.groupBy(results, ({ failed, sopInstanceUid }) =>
    !failed ? 'ReferencedSOPSequence' : sopInstanceUid ? 'FailedSOPSequence' : 'OtherFailuresSequence',
  );
  const studies = [...new Set(results.flatMap(({ url }) => url?.replace(/\/series\/.*/, '') ?? []))];
  const report: Item = {
    RetrieveURL: studies.length === 1 ? studies[0]! : '',
    ...Object.fromEntries([...lists].map(([sequence, list]) => [sequence, list.map(itemOf)])),
  };
  const reasons = new Set(results.flatMap(({ reason }) => reason || []));
  for (const reason of [...reasons].slice(0, MOST_REASONS)) reply.warn(reason);
  reply.status = results.every(({ failed }) => failed)
    ? 409
    : results.some(({ code }) => code !== 0)
      ? 202
      : 200;
  // The objects are stored by now, so the report is given whatever the caller accepts.
  const notation = notationAmong(accepted) ?? 'json';
  const body = [written(attributesOfRow(report), notation)];
  return reply.single({ type: notation === 'json' ? DICOM_JSON : DICOM_XML, body });
}
