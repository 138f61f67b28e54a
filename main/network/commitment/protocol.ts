/** PS3.4 J.3 */
export const STORAGE_COMMITMENT = '1.2.840.10008.1.20.1';
export const STORAGE_COMMITMENT_INSTANCE = '1.2.840.10008.1.20.1.1';

export const REQUEST_COMMITMENT = 1;
export const ReportType = { AllCommitted: 1, SomeFailed: 2 } as const;

/** PS3.3 C.14.1.1 */
export const FailureReason = {
  Fault: 0x0110,
  Absent: 0x0112,
  ClassConflict: 0x0119,
  UnsupportedClass: 0x0122,
  ReusedTransaction: 0x0131,
  NoResources: 0x0213,
} as const;
