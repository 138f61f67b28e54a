import { messageOf } from '#app/base/errors';
import type { Frame } from '#app/imaging/frame';
import { letGo } from '#app/imaging/stored-values';
import type { StoredViewerImage, StoredStack } from '#app/view/stack';
import type { Removal } from '#app/volume/removal';
import { loadVolume, type Volume } from '#app/volume/volume';
import { editOnThread } from './analysis/edit-volume';
import { copyOf, forgetVolumeKey, requireLayout, volumeKeyOf } from './stacks';

/** A volume on its way, here, or failed. */
export interface HeldVolume {
  volume?: Volume;
  failure?: string;
  /** Slices so far. */
  loaded: number;
  done: Promise<Volume>;
}

interface Entry extends HeldVolume {
  copy: string;
  /** It is a copy for drawing, with something cut away. */
  edited?: boolean;
  owners: Set<string>;
  /** How many views read it beside their own image. */
  holds: number;
  stop: AbortController;
}

/** With an owner, the frame also goes into the 2D cache, and so is held only once. */
type Fetch = (image: StoredViewerImage, owner: string | undefined) => Promise<Frame>;

const bytesOf = ({ volume }: Entry): number =>
  volume ? volume.slices.length * volume.slices[0]!.pixels.byteLength : 0;

type Removals = readonly Removal[];

const texts = new WeakMap<Removals, string>();

export function heldKeyOf(stack: StoredStack, removals: Removals): string {
  if (removals.length === 0) return volumeKeyOf(stack);
  if (!texts.has(removals)) texts.set(removals, JSON.stringify(removals));
  return `${volumeKeyOf(stack)} ${texts.get(removals)}`;
}

/** The volumes of stored stacks, each built once and kept while there is room. */
export class Volumes {
  /** Least recently asked for first. */
  private readonly entries = new Map<string, Entry>();

  constructor(
    private readonly fetch: Fetch,
    private readonly budget: () => number,
    private readonly changed: () => void,
    /** The keys of the volumes on show, which are never dropped for room. */
    private readonly inUse: () => Set<string>,
    private readonly dropped: () => void = () => {},
  ) {}

  get loading(): boolean {
    return [...this.entries.values()].some(({ volume, failure }) => !volume && failure === undefined);
  }

  *pixels(): Generator<Frame['pixels']> {
    for (const { volume } of this.entries.values())
      for (const { pixels } of volume?.slices ?? []) yield pixels;
  }

  peek(stack: StoredStack, removals: Removals = []): HeldVolume | undefined {
    return this.entries.get(heldKeyOf(stack, removals));
  }

  /** Starts building it if need be. An owner keeps it until `release`. With `removals` it is only for drawing. */
  want(stack: StoredStack, owner?: string, removals: Removals = []): HeldVolume {
    const key = heldKeyOf(stack, removals);
    const whole = removals.length > 0 && this.want(stack, owner);
    const entry =
      this.entries.get(key) ?? (whole ? this.edit(stack, whole, removals) : this.start(stack, owner));
    this.entries.delete(key);
    this.entries.set(key, entry);
    if (owner !== undefined) entry.owners.add(owner);
    return entry;
  }

  /** As `want`, and it is not dropped for room until the result is called. */
  hold(stack: StoredStack, owner: string): () => void {
    const entry = this.want(stack, owner) as Entry;
    entry.holds++;
    return () => void entry.holds--;
  }

  /** Stops an edit that is under way or has failed, unless a view waits for it. */
  giveUp(stack: StoredStack, removals: Removals): void {
    const key = heldKeyOf(stack, removals);
    const entry = this.entries.get(key);
    if (entry?.edited && !entry.volume && !this.inUse().has(key)) this.drop(key);
  }

  release(owner: string): void {
    for (const [key, { owners, copy, edited }] of this.entries) {
      owners.delete(owner);
      if (owners.size > 0) continue;
      this.drop(key);
      if (!edited) forgetVolumeKey(copy);
    }
  }

  /** Drops the failures, or with `all` every volume, so that they are built again. */
  reset(all: boolean): void {
    for (const [key, { failure }] of this.entries) if (all || failure !== undefined) this.drop(key);
  }

  private drop(key: string): void {
    const { stop, volume } = this.entries.get(key)!;
    stop.abort(new Error('The volume has changed or was closed.'));
    for (const { pixels } of volume?.slices ?? []) letGo(pixels);
    if (volume) this.dropped();
    this.entries.delete(key);
  }

  /** Drops those that are not in use, least recently asked for first, while all take more than half the budget. */
  makeRoom(): void {
    const used = this.inUse();
    let total = [...this.entries.values()].reduce((sum, entry) => sum + bytesOf(entry), 0);
    for (const [key, entry] of [...this.entries].slice(0, -1)) {
      if (total <= this.budget() / 2 || used.has(key) || entry.holds > 0 || !entry.volume) continue;
      total -= bytesOf(entry);
      this.drop(key);
    }
  }

  private start(stack: StoredStack, owner: string | undefined): Entry {
    const copy = copyOf(stack);
    for (const [key, earlier] of this.entries) if (earlier.copy === copy) this.drop(key);
    const stop = new AbortController();
    const build = async (): Promise<Volume> =>
      loadVolume(requireLayout(stack), {
        fetch: (index, whole) => this.fetch(stack.images[index]!, whole ? owner : undefined),
        budget: this.budget(),
        signal: stop.signal,
        onProgress: (loaded) => {
          entry.loaded = loaded;
          if (loaded % 32 === 0) this.changed();
        },
      });
    const entry: Entry = { copy, owners: new Set(), holds: 0, stop, loaded: 0, done: build() };
    return this.watched(entry, () => this.makeRoom());
  }

  private edit(stack: StoredStack, whole: HeldVolume, removals: Removals): Entry {
    const stop = new AbortController();
    const progress = (done: number): void => {
      const loaded = Math.round(done * stack.images.length);
      if (loaded <= entry.loaded) return;
      entry.loaded = loaded;
      this.changed();
    };
    const done = whole.done.then((volume) => editOnThread(volume, removals, stop.signal, progress));
    const entry: Entry = {
      copy: copyOf(stack),
      edited: true,
      owners: new Set(),
      holds: 0,
      stop,
      loaded: 0,
      done,
    };
    return this.watched(entry, () => {
      // Each is a copy of the voxels. The one that a viewport is leaving stays, since it shows until the next is drawn.
      const used = this.inUse();
      const spare = [...this.entries].filter(
        ([key, one]) => one.edited && one.volume && one !== entry && !used.has(key),
      );
      if (used.has(heldKeyOf(stack, removals))) spare.pop();
      for (const [key] of spare) this.drop(key);
    });
  }

  private watched(entry: Entry, tidy: () => void): Entry {
    void entry.done
      .then(
        (volume) => (entry.volume = volume),
        (error: unknown) => (entry.failure = messageOf(error)),
      )
      .then(() => {
        if (!entry.edited || entry.volume) tidy();
        this.changed();
      });
    return entry;
  }
}
