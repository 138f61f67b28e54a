import './exams.css';
import type { ReactElement } from 'react';
import type { Exam } from '#app/contract/exams/exams';
import { useRequest } from '../../platform/transport';
import { Banner } from '../../ui/components/Banner';
import { Button } from '../../ui/components/Button';
import { nameOf } from '../../ui/jobs/labels';
import { useJobs } from '../../ui/jobs/store';
import { showScreen } from '../../ui/navigation';
import { OpenExam } from './OpenExam';
import { Schedule } from './Schedule';

/** The first of these exams' messages that has not got through. It names no patient, since another may be on screen. */
function Undelivered({ exams }: { exams: Exam[] }): ReactElement | undefined {
  const ids = new Set(exams.flatMap(({ jobIds }) => jobIds));
  const job = useJobs().findLast(
    ({ id, state }) => ids.has(id) && (state === 'waiting' || state === 'failed'),
  );
  return (
    job && (
      <Banner
        tone={job.state === 'failed' ? 'error' : 'warning'}
        actions={<Button onClick={() => showScreen('jobs')}>Show jobs</Button>}
      >
        {nameOf(job)} {job.state === 'failed' ? 'failed' : 'will be tried again'}. {job.message}
      </Banner>
    )
  );
}

export function Exams(): ReactElement {
  const { data, error } = useRequest('exams.list', {}, ['exams.changed', 'studies.changed']);
  const settings = useRequest('settings.get', {}, ['settings.changed']).data;
  if (!data || !settings) return <p className="placeholder">{error}</p>;
  const { open, closed } = data;
  return (
    <>
      <Undelivered exams={open ? [open, ...closed] : closed} />
      {open ? (
        <OpenExam key={open.id} exam={open} settings={settings.exams} />
      ) : (
        <Schedule settings={settings} closed={closed} />
      )}
    </>
  );
}
