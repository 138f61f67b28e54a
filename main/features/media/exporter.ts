import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { basename } from 'node:path';
import { RequestError } from '#app/base/errors';
import { hasEnded, type Job } from '#app/contract/jobs';
import type { ExportOrder, ExportPlan } from '#app/contract/media/export';
import type { Task } from '../../base/task';
import { gather, type Gathered } from '../../jobs/selection';
import type { NewItem, NewJob } from '../../jobs/work';
import type { MediaCore } from './context';
import { directoryBytes } from './costs';
import { DrivePool } from './drives';
import { exportRunner, type ExportJobPlan, type Placed } from './job';
import { planExport } from './plan';
import { SelectionReader, type Survey, type Surveyed } from './survey';
import { siteOf } from './target-state';

const dropSpool = ({ spool }: Gathered): void =>
  void (spool && rmSync(spool, { recursive: true, force: true }));

/** Such as `/out/x-1.zip through x-3.zip`, for a set, which leaves nothing at the path that was chosen. */
function destinationsOf({ discs }: ExportPlan): string {
  const [first, ...others] = new Set(discs.map(({ destination }) => destination));
  if (others.length === 0) return first!;
  return `${first} ${others.length > 1 ? 'through' : 'and'} ${basename(others.at(-1)!)}`;
}

/** Plans exports and queues them. */
export class Exporter {
  readonly drivePool: DrivePool;
  readonly runner: ReturnType<typeof exportRunner>;
  private readonly selectionReader: SelectionReader;
  /** The destinations of the jobs that this process has queued, by job. */
  private readonly promised = new Map<number, string[]>();

  constructor(private readonly core: MediaCore) {
    this.drivePool = new DrivePool(core.library);
    this.runner = exportRunner(core, this.drivePool);
    this.selectionReader = new SelectionReader(core.library);
  }

  private async draft(
    { items }: Gathered,
    { options }: ExportOrder,
    task: Task,
  ): Promise<{ plan: ExportPlan; contents: Surveyed[][]; survey: Survey }> {
    const { library, jobs } = this.core;
    const survey = await this.selectionReader.survey(items, options.deidentification, task);
    const targetState = await siteOf(library, this.drivePool, options.target, task.signal);
    const unended = jobs.list().filter((job) => !hasEnded(job));
    for (const id of this.promised.keys())
      if (!unended.some((job) => job.id === id)) this.promised.delete(id);
    const promised = new Set([...this.promised.values()].flat());
    return {
      survey,
      ...planExport({ items, survey, options, settings: library.settings().media, targetState, promised }),
    };
  }

  async plan(order: ExportOrder, task: Task): Promise<ExportPlan> {
    const gathered = await gather(this.core, order.selection, task);
    try {
      return (await this.draft(gathered, order, task)).plan;
    } finally {
      dropSpool(gathered);
    }
  }

  labelsOf(id: number): string[][] {
    const { jobs } = this.core;
    if (jobs.get(id).kind !== 'export') throw new RequestError('usage', `Job ${id} writes no disc.`);
    return (jobs.planOf(id) as ExportJobPlan).discs.map(({ label }) => label);
  }

  /** Whether a job was given this path, whatever its discs came to be named. */
  hasJobFor(path: string): boolean {
    const { jobs } = this.core;
    return jobs.list().some(({ id, kind }) => {
      const target = kind === 'export' && (jobs.planOf(id) as ExportJobPlan).options.target;
      return target && 'path' in target && target.path === path;
    });
  }

  async queue(order: ExportOrder, task: Task): Promise<{ job: Job; plan: ExportPlan }> {
    const gathered = await gather(this.core, order.selection, task);
    try {
      const { plan, contents, survey } = await this.draft(gathered, order, task);
      const blocking = plan.notices.filter((notice) => notice.blocking).map(({ message }) => message);
      if (blocking.length > 0) throw new RequestError('failed', blocking.join(' '));
      const { options } = order;
      const settings = this.core.library.settings().media;
      const placed = contents.flatMap((objects, disc) =>
        // Series by series, whatever the order of the files.
        [...Map.groupBy(objects, ({ seriesUid }) => seriesUid).values()]
          .flat()
          .map(({ index, explicitBytes, facts }): NewItem<Placed> => {
            const { key, label, data } = gathered.items[index]!;
            return { key, label, data: { ...data!, disc, bytes: Math.max(explicitBytes, facts.bytes) } };
          }),
      );
      const failed = [...survey.failures].map(([index, failure]) => ({
        ...gathered.items[index]!,
        data: undefined,
        failure,
      }));
      const wanted: NewJob<ExportJobPlan, Placed> = {
        ...gathered,
        kind: 'export',
        title: `${options.deidentification ? 'De-identified: ' : ''}${gathered.title}`,
        peer: destinationsOf(plan),
        items: [...placed, ...failed],
        plan: {
          tag: randomUUID().slice(0, 8),
          options: {
            ...options,
            syntax: options.syntax ?? settings.syntax,
            extras: options.extras ?? settings.extras,
          },
          discs: plan.discs.map(({ studies, ...disc }, i) => ({
            ...disc,
            directoryBytes: directoryBytes(contents[i]!, options.extras ?? settings.extras),
          })),
        },
      };
      const job = this.core.jobs.add([wanted], false)[0]!;
      this.promised.set(
        job.id,
        plan.discs.map(({ destination }) => destination),
      );
      return { job, plan };
    } catch (error) {
      dropSpool(gathered);
      throw error;
    }
  }
}
