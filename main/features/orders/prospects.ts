import { RequestError } from '#app/base/errors';
import { DamagedDicomError, InvalidValueError, NotDicomError } from '#app/dicom/errors';
import { isDiskFull } from '../../base/files/system-errors';
import { ReserveError } from '../../library/reserve';
import { NotStoredError } from '../../library/intake';

/** Whether an update that has failed can succeed: `none`, once there is `room` on the disk, or `unknown`. */
export function prospectsAfter(error: unknown): 'none' | 'room' | 'unknown' {
  if (error instanceof NotStoredError) {
    const { outcome } = error;
    if (outcome.kind === 'held') return 'none';
    if (outcome.cause === 'disk-full') return 'room';
    return outcome.cause === 'fault' || outcome.cause === 'locked' ? 'unknown' : 'none';
  }
  if (error instanceof RequestError) return error.kind === 'usage' ? 'none' : prospectsAfter(error.cause);
  if (error instanceof ReserveError || isDiskFull(error)) return 'room';
  const lasting = [InvalidValueError, DamagedDicomError, NotDicomError];
  return lasting.some((kind) => error instanceof kind) ? 'none' : 'unknown';
}
