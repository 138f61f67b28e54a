import { Send } from 'lucide-react';
import type { ReactElement } from 'react';
import type { JobState } from '#app/contract/jobs';
import { transport, useRequest } from '../../platform/transport';
import { Button } from '../../ui/components/Button';
import { startJob } from '../../ui/jobs/announce';
import { useJobs } from '../../ui/jobs/store';

const progress: Record<JobState, string> = {
  queued: 'Sending…',
  running: 'Sending…',
  waiting: 'Not yet delivered',
  failed: 'Not delivered',
  cancelled: 'Not delivered',
  done: '',
};

/** Shown once a RIS is set, with any delivery of the study's report that is outstanding. */
export function SendReport({
  studyUid,
  reportUid,
}: {
  studyUid: string;
  reportUid: string;
}): ReactElement | false {
  const isSet = Boolean(useRequest('settings.get', {}, ['settings.changed']).data?.hl7.risHost);
  const last = useJobs((jobs) =>
    jobs.find(({ kind, studyUids }) => kind === 'result' && studyUids.includes(studyUid)),
  );
  const send = (): Promise<void> =>
    startJob('Could not send the report', () => transport.request('hl7.sendReport', { uid: reportUid }));
  return (
    isSet && (
      <>
        <Button icon={Send} onClick={() => void send()}>
          Send to the RIS
        </Button>
        {last && last.state !== 'done' && (
          <span className="badge warning" title={last.message}>
            {progress[last.state]}
          </span>
        )}
      </>
    )
  );
}
