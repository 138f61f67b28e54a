import { useState, type ReactElement } from 'react';
import type { CheckReport } from '#app/contract/library';
import type { StationStatus } from '#app/contract/station';
import { count } from '../../platform/count';
import { transport } from '../../platform/transport';
import { Button } from '../../ui/components/Button';
import { showReasons } from '../../ui/components/reasons';
import { useBusy } from '../../ui/use-busy';

function summaryOf({ checked, problems }: CheckReport): string {
  const repaired = problems.length > 0 && problems.every((problem) => problem.repaired);
  return `Checked ${count(checked, 'file')}: ${problems.length === 0 ? 'no problems' : count(problems.length, 'problem')}.${repaired ? ' The index was rebuilt.' : ''}`;
}

export function LibraryCheck({ status }: { status: StationStatus | undefined }): ReactElement {
  const [report, setReport] = useState<CheckReport>();
  const [busy, attemptBusy] = useBusy();
  const run = async (repair: boolean): Promise<void> => {
    setReport(
      await attemptBusy('Could not check the library', () => transport.request('library.check', { repair })),
    );
  };
  const details = (): void =>
    showReasons(
      'Problems in the library',
      report!.problems.map(({ path, detail }) => ({ path, reason: detail })),
    );
  return (
    <div className="setting">
      <div>
        Library
        {status && (
          <p className="muted selectable">
            {status.libraryPath} ·{' '}
            {(status.freeBytes / 1e9).toLocaleString(undefined, { maximumFractionDigits: 1 })} GB free
          </p>
        )}
      </div>
      <div className="setting-control">
        <Button disabled={busy} onClick={() => void run(false)}>
          Check the files
        </Button>
        {report && report.problems.length > 0 && <Button onClick={details}>Details</Button>}
        {report?.problems.some((problem) => !problem.repaired) && (
          <Button variant="primary" disabled={busy} onClick={() => void run(true)}>
            Repair
          </Button>
        )}
      </div>
      {report && (
        <p className="setting-note" role="status">
          {summaryOf(report)}
        </p>
      )}
    </div>
  );
}
