import { Mutex } from 'async-mutex';
import type { RuleKind, RulePreview } from '#app/contract/rules/rules';
import type { Match } from '#app/dicom/match';
import { explain } from '../../base/files/system-errors';
import { Pauses } from '../../base/pauses';
import { findUnnoted, needsArrivals } from '../../library/provenance';
import { Stage, type PendingAction } from '../../library/rule-records';
import { archive } from './archive';
import { isForArchive } from './archived-copies';
import { runAutopilot, type Cache } from './autopilot';
import type { RuleContext } from './context';
import { reviewOwedSends } from './owed-sends';
import { occasionOf, occasionOfOrder, owePrefetch, prefetch } from './prefetch';
import { PurgeCheck } from './purge-check';
import { QuietTimes } from './quiet-times';
import { recheckDifferences } from './recheck';
import { note } from './record';
import { oweRecording, record } from './recording';
import { route } from './routing';
import { Scripts } from './scripts';
import { recordsOf } from './store';
import { verify } from './verification';

const TICK_MS = 400;
const MINUTE = 60_000;
/** Of studies, and of actions, so that a node that does not answer one holds up none of the other. */
const AT_ONCE = 8;
/** No object takes this long from its file's last byte to its record. */
const WATERMARK_LAG_MS = 10 * MINUTE;
const RECHECK_MS = 60 * MINUTE;
const MAX_PREFETCH_ATTEMPTS = 8;

const kinds: Record<PendingAction['kind'], RuleKind> = {
  archive: 'archive',
  prefetch: 'prefetch',
  record: 'profiles',
};

/**
 * Carries out the rules while the station listens. The library records each arrival; this takes the records through
 * their stages, and a stage is passed only once all that it owes is in the job queue or among the actions.
 */
export class Rules {
  readonly scripts: Scripts;
  private readonly purgeCheck: PurgeCheck;
  private readonly keepers = new Set<AbortSignal>();
  /** By study, or by action where it has no study. */
  private readonly busy = new Map<string, Promise<void>>();
  /** Studies whose handling failed. */
  private readonly resting = new Pauses<string>();
  private readonly quiet = new QuietTimes();
  private readonly flights = new Mutex();
  private timer: NodeJS.Timeout | undefined;
  private readonly recheckTimer = setInterval(() => this.recheck(), RECHECK_MS).unref();
  private mayLackRecords = true;
  private lastFlight = performance.now();
  private lastWatermark = -Infinity;
  /** By the system's clock. */
  private lastTick: number | undefined;
  private lastComplaint = '';

  constructor(
    private readonly context: RuleContext,
    private readonly stopping: AbortController,
  ) {
    this.purgeCheck = new PurgeCheck(context.transfer.context, stopping.signal);
    this.scripts = new Scripts(context.library);
  }

  ordered(order: Match): void {
    try {
      owePrefetch(this.context.library, occasionOfOrder(order));
    } catch (error) {
      this.complain(error);
    }
  }

  keepRunning(until: AbortSignal): void {
    if (until.aborted || this.keepers.has(until)) return;
    this.keepers.add(until);
    until.addEventListener('abort', () => this.keepers.delete(until) && this.reconcile());
    this.reconcile();
  }

  /** Call this at the start, and when the settings change. */
  reconcile(): void {
    clearInterval(this.timer);
    if (this.stopping.signal.aborted) return;
    const { library } = this.context;
    const records = recordsOf(library);
    const isOn = needsArrivals(library.settings().rules);
    try {
      if (isOn !== (records.watermark() !== undefined)) {
        if (!isOn) records.dropOwed();
        records.setWatermark(isOn ? Date.now() : undefined, library.catalog.lastPath());
      }
    } catch (error) {
      this.complain(error);
    }
    if (isOn && this.keepers.size > 0)
      this.timer = setInterval(() => this.start('', () => this.tick()), TICK_MS).unref();
  }

  recordLost(): void {
    this.mayLackRecords = true;
  }

  private recheck(): void {
    if (this.keepers.size > 0)
      this.start('recheck', () => recheckDifferences(this.context.transfer.context, this.stopping.signal));
  }

  /** Runs it at a person's request, ignoring the pause after a failed check. */
  autopilot(dry: boolean): Promise<RulePreview> {
    if (!dry) this.purgeCheck.forgetFailures();
    return this.runRound(dry);
  }

  private runRound(dry: boolean): Promise<RulePreview> {
    const { library, audit, jobs } = this.context;
    const cache: Cache = {
      library,
      audit,
      inUse: () => this.context.features.call('studiesInUse').flat(),
      jobsOf: (studyUid) => jobs.ofStudy(studyUid),
      confirm: (studyUid, node) => this.purgeCheck.confirm(studyUid, node),
      signal: this.stopping.signal,
    };
    return this.flights.runExclusive(async () => {
      await this.makeUpRecords();
      return runAutopilot(cache, dry);
    });
  }

  private complain(error: unknown): void {
    const message = explain(error);
    if (!this.stopping.signal.aborted && message !== this.lastComplaint)
      this.context.notify('Rules', message);
    this.lastComplaint = message;
  }

  private start(key: string, work: () => Promise<unknown>): void {
    if (this.busy.has(key) || this.stopping.signal.aborted) return;
    const done = Promise.resolve()
      .then(work)
      .catch((error: unknown) => this.complain(error))
      .then(() => void this.busy.delete(key));
    this.busy.set(key, done);
  }

  private async makeUpRecords(): Promise<void> {
    const { library } = this.context;
    await library.ready;
    const since = recordsOf(library).watermark();
    if (!this.mayLackRecords || since === undefined) return;
    await library.exclusively(async () => {
      await findUnnoted(library, since);
      this.mayLackRecords = false;
    });
  }

  private async tick(): Promise<void> {
    const { library } = this.context;
    await this.makeUpRecords();
    const records = recordsOf(library);
    const { quietSeconds, autopilot, autopilotMinutes } = library.settings().rules;
    const [now, uptime] = [Date.now(), performance.now()];
    const setBack = (this.lastTick ?? records.watermark() ?? now) - now;
    if (setBack > 0) records.bringForward(setBack);
    this.lastTick = now;
    if (autopilot && uptime - this.lastFlight >= autopilotMinutes * MINUTE) {
      this.lastFlight = uptime;
      this.start('autopilot', () => this.runRound(false));
    }
    if (library.isRecovered && !this.mayLackRecords && uptime - this.lastWatermark >= MINUTE) {
      this.lastWatermark = uptime;
      this.start('owed sends', () => reviewOwedSends(this.context));
      const watermark = records.watermark() ?? now;
      // After the clock is set back, what is already here would pass for new by its time.
      if (watermark > now) records.setWatermark(now, library.catalog.lastPath());
      else records.setWatermark(Math.max(watermark, now - WATERMARK_LAG_MS));
    }
    const unfinished = records.unfinished();
    this.quiet.update(unfinished);
    for (const { studyUid, stage } of unfinished) {
      if (this.busy.size > 2 * AT_ONCE) break;
      const isComplete =
        this.quiet.of(studyUid) >= quietSeconds * 1000 &&
        !library.arrivals.has(studyUid) &&
        !this.context.exams.isOpen(studyUid);
      if ((isComplete || stage === Stage.Stored) && this.resting.left(studyUid) === 0)
        this.start(studyUid, () => this.advance(studyUid, isComplete));
    }
    for (const { kind, key, studyUid } of records.dueActions(now)) {
      if (this.busy.size > AT_ONCE) break;
      this.start(studyUid || key, () => this.perform(records.action(kind, key)));
    }
  }

  private async advance(studyUid: string, isComplete: boolean): Promise<void> {
    const { context } = this;
    const { library } = context;
    const records = recordsOf(library);
    const { rules } = library.settings();
    const open = records.arrivalsOf(studyUid).filter(({ stage }) => stage < Stage.Completed);
    const fresh = open.filter(({ stage }) => stage === Stage.Stored);
    const study = library.catalog.study(studyUid);
    this.resting.end(studyUid);
    if (!study) return records.advance(open, Stage.Completed);
    try {
      const isNew =
        fresh.length >= study.NumberOfStudyRelatedInstances && !library.state.copies.isPurged(studyUid);
      if (isNew) {
        const isDue = rules.verifyWith && fresh.some(({ via }) => rules.verifySources.includes(via));
        if (isDue && records.verdict(studyUid) === undefined) await verify(context, study);
        // A retrieved prior must not trigger a prefetch of its own priors.
        if (fresh.some(({ via }) => via !== 'retrieved'))
          owePrefetch(library, occasionOf(library, library.catalog.study(studyUid) ?? study));
      }
      if (fresh.length > 0) await route(context, studyUid, 'objects', fresh);
      if (isComplete) {
        await route(context, studyUid, 'studies', open);
        if (open.some((one) => !one.echo && isForArchive(rules, one))) records.oweArchiving(studyUid);
        oweRecording(library, studyUid, open);
      }
      records.advance(isComplete ? open : fresh, isComplete ? Stage.Completed : Stage.Seen);
    } catch (error) {
      this.resting.begin(studyUid, MINUTE);
      throw new Error(`The rules could not act on study ${studyUid}, and will try again. ${explain(error)}`, {
        cause: error,
      });
    }
  }

  private async perform(action: PendingAction | undefined): Promise<void> {
    if (!action) return;
    const { context } = this;
    const { library } = context;
    const records = recordsOf(library);
    const { kind, studyUid } = action;
    if (studyUid && !library.catalog.study(studyUid)) return records.settle(action);
    try {
      const pause = await { archive, prefetch, record }[kind](context, action as PendingAction<never>);
      if (pause === undefined) records.settle(action);
      else records.postpone({ ...action, dueAt: Math.round(Date.now() + pause) });
    } catch (error) {
      if (this.stopping.signal.aborted) return;
      const attempts = action.attempts + 1;
      const isLast = kind === 'prefetch' && attempts >= MAX_PREFETCH_ATTEMPTS;
      const minutes = Math.min(2 ** action.attempts, 1440);
      const message = `${explain(error)} ${isLast ? 'It is given up.' : `It is tried again in ${minutes} min.`}`;
      note(library, kinds[kind], { studyUid, message, failed: true });
      if (isLast) records.settle(action);
      else records.postpone({ ...action, attempts, dueAt: Date.now() + minutes * MINUTE });
    }
  }

  /** Call this before the job queue stops. */
  async stop(): Promise<void> {
    this.stopping.abort();
    clearInterval(this.timer);
    clearInterval(this.recheckTimer);
    await Promise.all([...this.busy.values(), this.flights.runExclusive(() => undefined)]);
  }
}
