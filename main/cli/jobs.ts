import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { RequestError } from '#app/base/errors';
import { UNKNOWN_KIND, type Job } from '#app/contract/jobs';
import { counted } from '#app/base/counted';
import { clashLines } from './clashes';
import { DONE, FAILED, type ExitStatus, type Invocation } from './invocation';
import { printJson, printTable, tell } from './output';

const PROBLEMS_SHOWN = 50;

export interface RetryOption {
  retry?: boolean;
}

export interface RetryJobsOptions extends RetryOption {
  failed?: boolean;
  node?: string;
}

export interface RemoveJobsOptions {
  failed?: boolean;
  node?: string;
  reason?: string;
}

export interface SendOptions extends RetryOption {
  deidentify?: string;
  commit?: boolean;
}

export interface CompareOptions extends RetryOption {
  clear?: boolean;
}

export interface RetrieveOptions extends RetryOption {
  get?: boolean;
  move?: boolean;
  series?: string;
  instance?: string;
  to?: string;
}

const progressOf = ({ done, total }: Job): string => (total > 0 ? `${done} of ${total}` : String(done));

const allJobs = async ({ library }: Invocation): Promise<Job[]> => (await library()).request('jobs.list', {});

/** Waits for a job and reports on it. Ctrl+C cancels it, unless it is owed. */
export async function follow(invocation: Invocation, id: number): Promise<ExitStatus> {
  const library = await invocation.library();
  const kinds = await library.request('jobs.kinds', {});
  let announced = 0;
  library.on('jobs.changed', ({ jobs }) => {
    const job = jobs.find((one) => one.id === id);
    if (job?.state === 'running' && process.stderr.isTTY)
      process.stderr.write(`\r\x1b[K${(kinds[job.kind] ?? UNKNOWN_KIND).verb} ${progressOf(job)}`);
    if (job?.state !== 'waiting' || job.attempt === announced) return;
    announced = job.attempt;
    const seconds = Math.max(0, Math.round((job.nextAt - Date.now()) / 1000));
    tell(
      `${job.peer}: ${job.message} Attempt ${job.attempt + 1} of ${job.attempts} follows in ${seconds} s.`,
    );
  });
  const interrupted = async (): Promise<Job> => {
    await invocation.stopRequested();
    const owed = (await allJobs(invocation)).find((one) => one.id === id && one.owed);
    if (owed) return owed;
    await library.request('jobs.cancel', { ids: [id] }).catch(() => undefined);
    return ended;
  };
  const ended = library.request('jobs.wait', { id });
  const job = await Promise.race([ended, interrupted()]);
  const problems = await library.request('jobs.problems', { id });
  for (const { label, state, message } of problems.slice(0, PROBLEMS_SHOWN))
    tell(`${state === 'failed' ? 'Failed' : 'Warning'}: ${label}: ${message}`);
  if (job.message) tell(`${job.peer}: ${job.message}`);
  const { unit, verb } = kinds[job.kind] ?? UNKNOWN_KIND;
  const count = job.total > job.done ? `${job.done} of ${counted(job.total, unit)}` : counted(job.done, unit);
  tell(`${job.state === 'cancelled' ? 'Cancelled. ' : ''}${verb} ${count} (job ${id}).`);
  const clashes = await library.request('clashes.list', { job: id });
  for (const line of clashLines(clashes, job.peer)) tell(line);
  if (clashes.length > 0)
    tell(`Correct the study and retry the job. To send it as it is, run "viewbox jobs accept ${id}".`);
  if (job.owed) tell('The rest is still owed.');
  if (invocation.json) printJson({ ...job, problems });
  return job.state === 'done' && !(job.kind === 'compare' && job.warned > 0) ? DONE : FAILED;
}

/** An argument that names an existing file is a path, even if it looks like a UID. */
export const isUid = (text: string): boolean => /^[\d.]+$/.test(text) && !existsSync(text);

export async function send(
  invocation: Invocation,
  node: string,
  what: string[],
  { commit, retry, deidentify }: SendOptions,
): Promise<ExitStatus> {
  const library = await invocation.library();
  const selection = {
    paths: what.filter((text) => !isUid(text)).map((path) => resolve(path)),
    uids: what.filter(isUid),
  };
  const { id } = await library.request('jobs.send', {
    node,
    selection,
    commit,
    deidentification: deidentify === undefined ? undefined : { profile: deidentify },
    once: !retry,
    awaitReport: true,
  });
  return follow(invocation, id);
}

export async function retrieve(
  invocation: Invocation,
  node: string,
  studyUid: string,
  options: RetrieveOptions,
): Promise<ExitStatus> {
  if (options.instance && !options.series) throw new RequestError('usage', '--instance needs --series too.');
  const library = await invocation.library();
  const [job] = await library.request('jobs.retrieve', {
    node,
    targets: [{ studyUid, seriesUid: options.series, instanceUid: options.instance }],
    by: options.get ? 'get' : options.move ? 'move' : undefined,
    destination: options.to,
    once: !options.retry,
  });
  return follow(invocation, job!.id);
}

export async function compare(
  invocation: Invocation,
  node: string,
  uid: string,
  { clear, retry }: CompareOptions,
): Promise<ExitStatus> {
  const library = await invocation.library();
  if (!clear)
    return follow(invocation, (await library.request('copies.compare', { node, uid, once: !retry })).id);
  await library.request('copies.dismiss', { node, uid });
  tell('The mark is cleared, and the audit trail records that.');
  if (invocation.json) printJson({ node, studyUid: uid });
  return DONE;
}

export async function listJobs(invocation: Invocation): Promise<ExitStatus> {
  const jobs = await allJobs(invocation);
  if (invocation.json) printJson(jobs);
  else if (jobs.length === 0) tell('There are no jobs.');
  else
    printTable(
      ['Job', 'Kind', 'State', 'Node', 'Objects', 'What', 'Message'],
      jobs.map((job) => [
        String(job.id),
        job.kind,
        job.owed ? `${job.state}, owed` : job.state,
        job.peer,
        progressOf(job),
        job.title,
        job.message,
      ]),
    );
  return DONE;
}

async function retryJob(invocation: Invocation, id: number, { retry }: RetryOption): Promise<ExitStatus> {
  await (await invocation.library()).request('jobs.retry', { ids: [id], once: !retry });
  return follow(invocation, id);
}

async function failedJobs(invocation: Invocation, node: string | undefined): Promise<Job[]> {
  const jobs = (await allJobs(invocation)).toReversed();
  const chosen = jobs.filter(({ peer }) => node === undefined || peer.toLowerCase() === node.toLowerCase());
  if (node !== undefined && chosen.length === 0)
    throw new RequestError('not-found', `No job is for "${node}".`);
  return chosen.filter(({ state }) => state === 'failed');
}

function checkChoice(named: number[], { failed, node }: Pick<RetryJobsOptions, 'failed' | 'node'>): void {
  if (named.length > 0 ? failed || node !== undefined : !failed)
    throw new RequestError('usage', 'Give the numbers of jobs, or --failed.');
}

function toRetry(failed: Job[]): number[] {
  for (const { id } of failed.filter(({ awaiting }) => awaiting === 'answer'))
    tell(`Job ${id} is left out, since a sheet may come out twice. Retry it by its number.`);
  return failed.filter(({ awaiting }) => awaiting !== 'answer').map(({ id }) => id);
}

export async function retryJobs(
  invocation: Invocation,
  named: number[],
  { failed, node, retry }: RetryJobsOptions,
): Promise<ExitStatus> {
  checkChoice(named, { failed, node });
  if (named.length === 1) return retryJob(invocation, named[0]!, { retry: retry ?? false });
  const library = await invocation.library();
  const ids = failed ? toRetry(await failedJobs(invocation, node)) : [...new Set(named)];
  if (ids.length > 0) await library.request('jobs.retry', { ids, once: !retry });
  const ended = Promise.all(ids.map((id) => library.request('jobs.wait', { id })));
  const interrupted = async (): Promise<Job[]> => {
    await invocation.stopRequested();
    const wanted = new Set(ids);
    const listed = async (): Promise<Job[]> =>
      (await allJobs(invocation)).filter(({ id }) => wanted.has(id)).toReversed();
    const unowed = (await listed()).filter(({ owed }) => !owed).map(({ id }) => id);
    if (unowed.length > 0) await library.request('jobs.cancel', { ids: unowed });
    return listed();
  };
  const jobs = await Promise.race([ended, interrupted()]);
  const undone = jobs.filter(({ state }) => state !== 'done');
  for (const { id, peer, message, state } of undone.slice(0, PROBLEMS_SHOWN))
    tell(`Job ${id}, ${peer}: ${message || state}`);
  tell(`Finished ${jobs.length - undone.length} of ${counted(jobs.length, 'job')}.`);
  if (invocation.json) printJson(jobs);
  return undone.length > 0 ? FAILED : DONE;
}

export async function acceptJob(
  invocation: Invocation,
  id: number,
  options: RetryOption,
): Promise<ExitStatus> {
  const library = await invocation.library();
  const clashes = await library.request('clashes.list', { job: id });
  if (clashes.length === 0) throw new RequestError('not-found', `No clash has stopped job ${id}.`);
  await library.request('clashes.accept', { job: id, seals: clashes.map(({ seal }) => seal) });
  return retryJob(invocation, id, options);
}

export async function changeJobs(
  invocation: Invocation,
  action: 'cancel' | 'remove',
  ids: number[],
  reason?: string,
): Promise<ExitStatus> {
  const library = await invocation.library();
  const listed = async (): Promise<Job[]> => (await allJobs(invocation)).filter(({ id }) => ids.includes(id));
  const before = await listed();
  await library.request(`jobs.${action}`, { ids, reason });
  const left = await listed();
  for (const { id, peer, owed } of before)
    if (owed && !left.some((job) => job.id === id && job.owed))
      tell(`Job ${id} was owed to ${peer}. The audit trail records that you waived it.`);
  const unchanged = left.filter(({ state }) => action === 'remove' || state !== 'cancelled');
  for (const { id, state } of unchanged)
    tell(
      action === 'remove'
        ? `Job ${id} is ${state}. Cancel it first.`
        : `Job ${id} had already ended (${state}).`,
    );
  if (invocation.json) printJson(left);
  return unchanged.length > 0 ? FAILED : DONE;
}

export async function removeJobs(
  invocation: Invocation,
  named: number[],
  options: RemoveJobsOptions,
): Promise<ExitStatus> {
  checkChoice(named, options);
  if (!options.failed) return changeJobs(invocation, 'remove', named, options.reason);
  const failed = await failedJobs(invocation, options.node);
  const ids = failed.filter(({ owed }) => !owed).map(({ id }) => id);
  const library = await invocation.library();
  if (ids.length > 0) await library.request('jobs.remove', { ids });
  const chosen = new Set(failed.map(({ id }) => id));
  const left = (await allJobs(invocation)).filter(({ id }) => chosen.has(id));
  tell(`Removed ${counted(failed.length - left.length, 'failed job')}.`);
  const owed = left.filter((job) => job.owed).length;
  if (owed > 0) tell(`Left alone: ${counted(owed, 'owed job')}. To waive one, remove it by its number.`);
  if (invocation.json) printJson(left);
  return DONE;
}
