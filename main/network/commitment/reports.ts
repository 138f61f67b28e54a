import { DamagedDicomError } from '#app/dicom/errors';
import { refuseOperation, type IncomingRequest } from '#main/dimse/association';
import { CommandField, Status } from '#main/dimse/command';
import { readDataSet } from '#main/dimse/identifier';
import type { Commitments } from '#main/library/commitments';
import { hex } from '#main/network/nodes/status';
import { FailureReason } from './protocol';

const reasons: Record<number, string> = {
  [FailureReason.Fault]: 'It had a fault with the object',
  [FailureReason.Absent]: 'It does not have the object',
  [FailureReason.ClassConflict]: 'It has the object under another SOP class',
  [FailureReason.UnsupportedClass]: 'It does not commit to objects of this class',
  [FailureReason.ReusedTransaction]: 'It has already seen this transaction UID',
  [FailureReason.NoResources]: 'It is out of resources',
};

const describe = (reason: number | undefined): string =>
  reason === undefined
    ? 'It gave no reason.'
    : `${reasons[reason] ?? 'It gave a reason of its own'} (${hex(reason)}).`;

export interface ReportsContext {
  commitments: Commitments;
  studyChanged(uid: string): void;
  notify(subject: string, message: string): void;
}

/** Takes the answers to our commitment requests, on whichever association they come. */
export class Reports {
  private readonly awaited = new Map<string, () => void>();

  constructor(private readonly context: ReportsContext) {}

  /** `reported` resolves once the report has been recorded and answered. */
  expect(transactionUid: string): Disposable & { reported: Promise<void> } {
    return {
      reported: new Promise((resolve) => this.awaited.set(transactionUid, resolve)),
      [Symbol.dispose]: () => this.awaited.delete(transactionUid),
    };
  }

  /** A report of an unknown transaction is answered with success too, or the peer would repeat it for ever. */
  async take(request: IncomingRequest): Promise<void> {
    if (request.command.CommandField !== CommandField['N-EVENT-REPORT']) return refuseOperation(request);
    const { commitments } = this.context;
    const { EventTypeID } = request.command;
    let transactionUid: string;
    try {
      const report = await readDataSet(request.data, request.context.transferSyntax);
      transactionUid = report.string('TransactionUID');
      commitments.record({
        transactionUid,
        committed: report
          .items('ReferencedSOPSequence')
          .map((item) => item.string('ReferencedSOPInstanceUID')),
        failed: new Map(
          report
            .items('FailedSOPSequence')
            .map((item) => [item.string('ReferencedSOPInstanceUID'), describe(item.number('FailureReason'))]),
        ),
      });
    } catch (error) {
      if (!(error instanceof DamagedDicomError)) throw error;
      this.context.notify('Commitment report not understood', error.message);
      return request.respond({ Status: FailureReason.Fault, EventTypeID });
    }

    const rows = commitments.ofTransaction(transactionUid);
    for (const uid of new Set(rows.map(({ studyUid }) => studyUid))) this.context.studyChanged(uid);
    const failed = rows.filter(({ state }) => state === 'failed');
    // A job that is still waiting reports this itself.
    if (failed[0] && !this.awaited.has(transactionUid)) {
      this.context.notify(
        `Not committed by ${failed[0].peer}`,
        `${failed.length} of ${rows.length} objects of study ${failed[0].studyUid}. ${failed[0].reason}`,
      );
    }
    await request.respond({ Status: Status.Success, EventTypeID }).finally(this.awaited.get(transactionUid));
  }
}
