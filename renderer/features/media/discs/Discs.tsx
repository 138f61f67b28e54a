import './discs.css';
import { Disc3, Tag } from 'lucide-react';
import { useState, type ReactElement } from 'react';
import { hasEnded } from '#app/contract/jobs';
import { transport, useRequest } from '../../../platform/transport';
import { Button, IconButton } from '../../../ui/components/Button';
import { confirm } from '../../../ui/components/confirm';
import { attempt } from '../../../ui/components/toast';
import { startJob } from '../../../ui/jobs/announce';
import { useJobs } from '../../../ui/jobs/store';
import { showScreen } from '../../../ui/navigation';
import { shortfallsIn } from '../../../worklist/shortfalls';
import { JobRow } from '../../jobs';
import { Contents } from './Contents';
import { Destination } from './Destination';
import { Options } from './Options';
import { PlannedDiscs } from './PlannedDiscs';
import { saveLabels } from './labels';
import { optionsOf, setEntries, useDiscOrder, type Entry } from './store';

const RECENT_JOBS = 5;

/** Asks about studies that may be incomplete, and about `patients` on one disc. */
async function mayWrite(entries: readonly Entry[], patients: number): Promise<boolean> {
  const doubts = await shortfallsIn(entries.map(({ row }) => row));
  const ask = (title: string, message: string): Promise<boolean> =>
    confirm({ title, message, action: 'Write' });
  if (doubts.length > 0 && !(await ask('Write an incomplete study?', doubts.slice(0, 8).join('\n'))))
    return false;
  return (
    patients <= 1 ||
    ask('Mix patients?', `${patients} patients will share a disc. Whoever is given it sees them all.`)
  );
}

const mayReplace = (paths: string[]): Promise<boolean> =>
  confirm({
    title: paths.length === 1 ? 'Replace the file?' : `Replace ${paths.length} files?`,
    message: `${paths.slice(0, 8).join('\n')}\nWhat is there may be another patient’s, and would be lost.`,
    action: 'Replace',
    danger: true,
  });

function Composer(): ReactElement {
  const order = useDiscOrder();
  const { entries, kind, mixPatients } = order;
  const selection = {
    source: entries[0]!.row.source,
    uids: entries.flatMap(({ row, part }) => part ?? [row.uid]),
  };
  const options = optionsOf(order);
  const wish = options && selection.uids.length > 0 ? { selection, options } : null;
  const { data: plan, error } = useRequest('media.plan', wish, ['studies.changed', 'settings.changed']);
  const settings = useRequest('settings.get', {}, ['settings.changed']).data?.media;
  const [starting, setStarting] = useState(false);

  const write = async (): Promise<void> => {
    setStarting(true);
    const mixed = mixPatients ? plan!.patients : 1;
    const consent = await attempt('Could not start writing', async () => {
      if (!(await mayWrite(entries, mixed))) return;
      // The plan on show may be older than a file that is now there.
      const { discs } = await transport.request('media.plan', wish!);
      const replaced = discs.filter(({ replaces }) => replaces).map(({ destination }) => destination);
      return replaced.length === 0 || (await mayReplace(replaced))
        ? { overwrite: replaced.length > 0 }
        : undefined;
    });
    if (!consent) return setStarting(false);
    await startJob('Could not start writing', async () => {
      const { target } = options!;
      const to = 'overwrite' in target ? { ...target, ...consent } : target;
      const job = await transport.request('media.export', { selection, options: { ...options, target: to } });
      setEntries([]);
      return job;
    });
    setStarting(false);
  };

  return (
    <div className="disc-composer">
      <div>
        <Contents />
        <Destination />
        {settings && <Options chosen={selection} settings={settings} plan={plan} />}
      </div>
      <section className="card stacked" aria-label="Plan" aria-busy={wish !== null && !plan && !error}>
        <div className="disc-line">
          <h2 className="spacer">What will be written</h2>
          <Button
            icon={Tag}
            disabled={!plan?.discs.length}
            onClick={() => saveLabels(plan!.discs.map(({ label }) => label))}
          >
            Labels…
          </Button>
          <Button
            variant="primary"
            icon={Disc3}
            disabled={starting || !plan?.discs.length || plan.notices.some(({ blocking }) => blocking)}
            onClick={() => void write()}
          >
            {kind === 'drive' ? 'Burn' : 'Write'}
          </Button>
        </div>
        {plan ? (
          <PlannedDiscs plan={plan} named={kind !== 'drive'} />
        ) : (
          <p className={error ? 'problem' : 'muted'}>
            {error || (wish ? 'Measuring…' : options ? 'Nothing is ticked.' : 'Choose where to write.')}
          </p>
        )}
      </section>
    </div>
  );
}

export function Discs(): ReactElement {
  const composing = useDiscOrder(({ entries }) => entries.length > 0);
  const jobs = useJobs()
    .filter(({ kind }) => kind === 'export')
    .filter((job, i) => i < RECENT_JOBS || !hasEnded(job));
  return (
    <div className="page discs">
      <header>
        <h1>Discs</h1>
      </header>
      {composing ? (
        <Composer />
      ) : (
        <div className="placeholder">
          <p>
            Select studies in the worklist, then choose “Write to disc…”. They can go to a CD, DVD, USB drive,
            ISO image, ZIP or folder.
          </p>
          <Button onClick={() => showScreen('worklist')}>Go to the worklist</Button>
        </div>
      )}
      <ul className="jobs" aria-label="Exports">
        {jobs.map((job) => (
          <JobRow key={job.id} job={job}>
            <IconButton
              icon={Tag}
              label="Save its labels"
              onClick={() => saveLabels(transport.request('media.jobLabels', { id: job.id }))}
            />
          </JobRow>
        ))}
      </ul>
    </div>
  );
}
