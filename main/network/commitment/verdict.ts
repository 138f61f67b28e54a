import type { Settings } from '#app/contract/settings';
import { findStorageClass } from '#app/dicom/sop-classes';
import type { Attributes } from '#app/dicom/write-data-set';
import { checksumOf } from '#main/base/files/checksum';
import { isDiskFull } from '#main/base/files/system-errors';
import type { InstanceRecord } from '#main/library/catalog';
import type { OwedReport, Reference } from '#main/library/commitments-given';
import type { ServedLibrary } from '../service-context';
import { FailureReason, ReportType } from './protocol';

export interface Verdict {
  type: number;
  information: Attributes;
}

/** The stored object, or the reason why it cannot be committed. */
async function examine(
  library: ServedLibrary,
  { network }: Settings,
  { sopClassUid, sopInstanceUid }: Reference,
): Promise<InstanceRecord | number> {
  await library.ready;
  const { catalog, store } = library;
  const storedClass = catalog.classOf(sopInstanceUid);
  const supported = findStorageClass(sopClassUid) ?? network.extraStorageClasses.includes(sopClassUid);
  if (!supported && storedClass !== sopClassUid) return FailureReason.UnsupportedClass;
  // Even where another object has this UID in the library, the held one may be the caller's.
  if (catalog.db.get('SELECT 1 FROM held WHERE instanceUid = ?', sopInstanceUid)) return FailureReason.Fault;
  const instance = catalog.instance(sopInstanceUid);
  if (!instance) return FailureReason.Absent;
  if (storedClass !== sopClassUid) return FailureReason.ClassConflict;
  const intact = (await checksumOf(store.absolute(instance.path))) === instance.checksum;
  return intact ? instance : FailureReason.Fault;
}

/** Reads each file through, because the caller may then delete its own copy, and records what is committed. */
export async function judge(
  library: ServedLibrary,
  settings: Settings,
  report: OwedReport,
  signal: AbortSignal,
): Promise<Verdict> {
  const { commitmentsGiven } = library.state;
  const references = commitmentsGiven.referencesOf(report);
  let findings: (InstanceRecord | number)[] = [];
  for (const reference of references) {
    signal.throwIfAborted();
    findings.push(
      report.reused
        ? FailureReason.ReusedTransaction
        : await examine(library, settings, reference).catch(() => FailureReason.Fault),
    );
  }
  try {
    commitmentsGiven.commit(findings.filter((finding) => typeof finding === 'object'));
  } catch (error) {
    const reason = isDiskFull(error) ? FailureReason.NoResources : FailureReason.Fault;
    findings = findings.map((finding) => (typeof finding === 'object' ? reason : finding));
  }

  const items = references.map(({ sopClassUid, sopInstanceUid }, i) => {
    const finding = findings[i];
    return {
      ReferencedSOPClassUID: sopClassUid,
      ReferencedSOPInstanceUID: sopInstanceUid,
      FailureReason: typeof finding === 'number' ? finding : undefined,
    };
  });
  const { committed, failed } = Object.groupBy(items, (item) =>
    item.FailureReason ? 'failed' : 'committed',
  );
  return {
    type: failed ? ReportType.SomeFailed : ReportType.AllCommitted,
    information: {
      TransactionUID: report.transactionUid,
      RetrieveAETitle: committed && report.ownTitle,
      ReferencedSOPSequence: committed,
      FailedSOPSequence: failed,
    },
  };
}
