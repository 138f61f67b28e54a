import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { MEGABYTE, type ExportOptions, type ExtraName, type PlannedDisc } from '#app/contract/media/export';
import type { Disc } from '#native/burn/burner';
import { burner } from '#native/burn/system-burner';
import { readChunks } from '../../base/files/checksum';
import type { Chunks } from '../../base/files/chunks';
import { explain } from '../../base/files/system-errors';
import { locate, type Chosen } from '../../jobs/selection';
import { chooseVersions, isOutdated, WENT_AS_IT_WAS } from '../../jobs/versions';
import type { Item, Outcome, Runner, Work } from '../../jobs/work';
import { deidentifierFor } from '../deidentify';
import type { MediaCore } from './context';
import { draftPath } from './draft-file';
import { scratchFolder, type DrivePool } from './drives';
import { readExisting, type Existing } from './existing';
import { FileSetWriter, ObjectError } from './file-set';
import { dropStage, finishMoves, folderSink, speller, stagingSink } from './folder-sink';
import { isoSink } from './iso-sink';
import { compare, type Sink, type Sum } from './sink';
import { requireMounted } from './target-state';
import { zipSink } from './zip-sink';

const PROGRESS_INTERVAL_MS = 250;
/** The share of a disc's progress that writing stands for. Reading back is the rest. */
const WRITING_SHARE = 0.7;
/** For each file's names on a burned disc, and for its descriptors and padding. */
const [NAME_BYTES, VOLUME_BYTES] = [256, 400 * 1024];

export interface JobDisc extends Omit<PlannedDisc, 'studies'> {
  directoryBytes: number;
}

/** Settled when the job is queued, so that a later attempt makes the same discs. */
export interface ExportJobPlan {
  /** In the names of its unfinished files, so that an attempt finds what the one before has left. */
  tag: string;
  options: ExportOptions & { syntax: 'explicit' | 'stored'; extras: ExtraName[] };
  discs: JobDisc[];
}

export interface Placed extends Chosen {
  /** From 0, among all of the job's. */
  disc: number;
  bytes: number;
}

/** One attempt at one disc. */
class DiscJob {
  readonly warnings = new Set<string>();
  private readonly outcomes = new Map<Item<Placed>, [Outcome, string]>();
  private readonly disc: JobDisc;
  private readonly items: Item<Placed>[];
  /** Such as " disc 2 of 3 (Doe, Jane, DOE_20240131)", or empty. The name tells which label is this disc's. */
  private readonly which: string;
  private said = { text: '', at: -Infinity };
  private readonly unsettled: number;

  constructor(
    private readonly core: MediaCore,
    private readonly drivePool: DrivePool,
    private readonly work: Work<ExportJobPlan, Placed>,
    index: number,
    items: Item<Placed>[],
  ) {
    const { discs } = work.plan;
    [this.disc, this.items] = [discs[index]!, items];
    this.unsettled = items.filter(({ state }) => state !== 'done' && state !== 'warned').length;
    const name = [this.disc.label[0], this.disc.volumeName].filter(Boolean).join(', ');
    this.which = discs.length > 1 ? ` disc ${index + 1} of ${discs.length} (${name})` : '';
  }

  private say(text: string, awaiting?: 'disc'): void {
    if (text !== this.said.text) this.work.report({ message: text, awaiting });
    this.said = { text, at: performance.now() };
  }

  /** `share` is of the work on this disc. */
  private advance(text: string, share: number): void {
    if (performance.now() - this.said.at < PROGRESS_INTERVAL_MS) return;
    this.work.report({ message: text, underWay: share * this.unsettled });
    this.said = { text, at: performance.now() };
  }

  private check(written: ReadonlyMap<string, Sum>, found: Parameters<typeof compare>[1]): Promise<void> {
    const text = `Reading back${this.which}.`;
    this.say(text);
    return compare(written, found, this.work.signal, (fraction) =>
      this.advance(text, WRITING_SHARE + (1 - WRITING_SHARE) * fraction),
    );
  }

  /** Undefined when there is nothing new to write. */
  private async fill(
    sink: Sink,
    scratch: string,
    existing?: Existing,
    root?: string,
  ): Promise<{ writer: FileSetWriter; bytes: number } | undefined> {
    const { library, station } = this.core;
    const { signal, plan } = this.work;
    const { syntax, extras, deidentification, mixPatients } = plan.options;
    const settings = library.settings().media;
    const writer = new FileSetWriter(
      sink,
      {
        disc: { ...this.disc, signal, warn: (message) => this.warnings.add(message) },
        syntax,
        extras,
        settings,
        sourceAeTitle: plan.options.sourceAeTitle ?? (settings.sourceAeTitle || station.aeTitle()),
        deidentifier: deidentification && deidentifierFor(library, deidentification),
        existing,
        scratch,
      },
      root,
    );
    this.say(`Writing${this.which}.`);
    await writer.carryOver();
    const before = writer.written.size;
    for (const [i, item] of this.items.entries()) {
      signal.throwIfAborted();
      const { length } = this.items;
      this.advance(`Writing${this.which}: object ${i + 1} of ${length}.`, (WRITING_SHARE * i) / length);
      try {
        const warning = await writer.add(this.pathOf(item), item.data.bytes);
        this.outcomes.set(item, [warning ? 'warned' : 'done', warning]);
      } catch (error) {
        if (!(error instanceof ObjectError)) throw error;
        this.outcomes.set(item, ['failed', error.message]);
      }
    }
    this.work.report({ message: this.said.text, underWay: WRITING_SHARE * this.unsettled });
    // The target, or a patient's name, may have changed while the job waited.
    if (writer.directory.patients.count > 1 && !mixPatients)
      throw new Error('The file-set would hold more than one patient, which was not confirmed.');
    if (writer.written.size === before) return undefined;
    const bytes = await writer.finish();
    const { capacity } = this.disc;
    if (capacity !== null && bytes > capacity)
      throw new Error(
        `It came to ${Math.ceil(bytes / MEGABYTE)} MB, which is more than was planned and does not fit. Export it again with a lower capacity.`,
      );
    return { writer, bytes };
  }

  private pathOf({ data }: Item<Placed>): string {
    try {
      return locate(this.core.library, data).path;
    } catch (error) {
      throw new ObjectError(explain(error));
    }
  }

  private async toFiles(scratch: string): Promise<void> {
    const { tag, options } = this.work.plan;
    const { target } = options;
    const { destination, volumeName, directoryBytes } = this.disc;
    const isArchive = 'overwrite' in target;
    const mayReplace = !isArchive || target.overwrite || this.items.some(({ state }) => state !== 'pending');
    if (!mayReplace && existsSync(destination)) throw new Error(`${destination} already exists.`);
    requireMounted(target);
    if (!isArchive) await finishMoves(destination);
    const existing = isArchive ? undefined : await readExisting(destination);
    const started = performance.now();
    await using sink =
      target.kind === 'iso'
        ? await isoSink(destination, tag, volumeName, directoryBytes)
        : target.kind === 'zip'
          ? await zipSink(destination, tag)
          : folderSink(destination, tag, existing?.ours ?? false);
    const filled = await this.fill(sink, scratch, existing, isArchive ? undefined : destination);
    if (!filled) return;
    const written = performance.now();
    await this.check(filled.writer.written, sink.readBack());
    const [writeMs, readBackMs] = [written - started, performance.now() - written].map(Math.round);
    // After a crash, this tells the next attempt that what it finds there is its own.
    if (this.items[0]!.state === 'pending') await this.work.markUnanswered(this.items[0]!);
    await sink.publish();
    this.core.log.info({
      event: 'exported',
      action: 'file-set written',
      kind: target.kind,
      bytes: filled.bytes,
      writeMs,
      readBackMs,
    });
  }

  private async toDrive(
    scratch: string,
    { drive, append, finalize }: { drive: string; append: boolean; finalize: boolean },
  ): Promise<void> {
    const { drivePool, disc } = this;
    const { signal } = this.work;
    const waitFor = (objection: (found: Disc) => string): Promise<Disc> =>
      drivePool.waitFor(drive, objection, (text) => this.say(text, 'disc'), signal);
    const read = (name: string): Promise<string> => burner.read(drive, join(scratch, name), signal);
    const insertOpen = 'Insert the disc that is to be added to.';
    const open = append ? await waitFor(({ state }) => (state === 'open' ? '' : insertOpen)) : undefined;
    const { store } = this.core.library;
    // Room for the session, and for a copy of the disc.
    store.needSpace(disc.bytes.existing + disc.bytes.objects + disc.bytes.extras);
    const existing = open && (await readExisting(await drivePool.use(drive, () => read('before'))));
    if (open && !existing) throw new Error('The disc in the drive has no DICOMDIR to add to.');

    const folder = join(scratch, 'session');
    const filled = await this.fill(stagingSink(folder), scratch, existing);
    if (!filled) return;
    const { written } = filled.writer;
    const needed = filled.bytes + written.size * NAME_BYTES + VOLUME_BYTES;
    const insert = `Insert a blank ${disc.medium!.toUpperCase()}${this.which && ` for${this.which}`}.`;
    const found = await waitFor(({ state, freeBytes, usedBytes, volumeName }) => {
      if (open)
        return state === 'open' && usedBytes === open.usedBytes && volumeName === open.volumeName
          ? ''
          : insertOpen;
      if (state !== 'blank')
        return state === 'empty' ? insert : `${insert} The disc in the drive is not blank.`;
      return freeBytes < needed ? `${insert} The disc in the drive is too small.` : '';
    });
    if (found.freeBytes < needed) throw new Error('The disc has too little room left.');

    await drivePool.use(drive, async () => {
      this.say(`Burning${this.which}.`);
      await burner.burn(drive, { folder, volumeName: disc.volumeName, append, finalize }, signal);
      this.say(`Reading back${this.which}.`);
      for (const name of ['session', 'before']) rmSync(join(scratch, name), { recursive: true, force: true });
      const spell = speller(await read('after'));
      const files = function* (): Generator<[string, Chunks]> {
        for (const name of written.keys())
          if (existsSync(spell(name.split('/')))) yield [name, readChunks(spell(name.split('/')))];
      };
      await this.check(written, files());
      const lost = existing?.objects.find(({ fileId }) => !existsSync(spell(fileId)));
      if (lost)
        throw new Error(
          `The new session does not show the earlier ${lost.fileId.join('/')}. Do not use this disc.`,
        );
      await burner.eject(drive, signal).catch(() => this.warnings.add('The disc could not be ejected.'));
    });
  }

  /** Objects count as done only once their disc has been read back. */
  async run(): Promise<void> {
    const { target } = this.work.plan.options;
    using scratch = scratchFolder(this.core.library);
    await (target.kind === 'drive' ? this.toDrive(scratch.path, target) : this.toFiles(scratch.path));
    this.work.report({ message: this.said.text, underWay: 0 });
    for (const [item, [state, message]] of this.outcomes) this.work.settle(item, state, message);
  }
}

export function exportRunner(core: MediaCore, drivePool: DrivePool): Runner<ExportJobPlan, Placed> {
  return {
    labels: {
      unit: 'object',
      icon: 'disc',
      name: 'Write to',
      doing: 'Writing to',
      done: 'Written to',
      verb: 'Wrote',
    },
    // A file may be named after its patient.
    isPeerPrivate: true,
    terms: ({ options: { target } }) => ({
      lane: `export ${target.kind === 'drive' ? target.drive : 'files'}`,
      width: 1,
      attempts: 1,
      retrySeconds: 0,
    }),

    abandon({ tag, discs, options: { target } }) {
      for (const { destination } of discs)
        if ('overwrite' in target) rmSync(draftPath(destination, tag), { force: true });
        else if (target.kind !== 'drive') dropStage(destination, tag);
    },

    /** A disc with anything left to do is made again whole, so that a retry never replaces it with a part. */
    async run(work) {
      await core.library.ready;
      const warnings = new Set<string>();
      const all = work.items();
      using _ = await chooseVersions(core.library, work, all);
      const discs = Map.groupBy(all, ({ data }) => data.disc);
      for (const [index, items] of discs) {
        if (!items.some(({ state }) => state === 'pending' || state === 'unanswered')) continue;
        const job = new DiscJob(core, drivePool, work, index, items);
        await job.run();
        for (const warning of job.warnings) warnings.add(warning);
      }
      const outdated = all.some(({ data }) => isOutdated(core.library, data));
      const [first = '', ...others] = outdated ? [WENT_AS_IT_WAS, ...warnings] : warnings;
      return others.length > 0 ? `${first} There are ${others.length} more warnings.` : first;
    },
  };
}
