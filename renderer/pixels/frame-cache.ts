import { messageOf } from '#app/base/errors';
import { isAutomatic, type AutomaticWindow } from '#app/imaging/automatic-window';
import type { Frame } from '#app/imaging/frame';
import { letGo } from '#app/imaging/stored-values';
import type { StoredViewerImage } from '#app/view/stack';
import type { Reading } from './reading/frame-reader';

export type Loaded = { frame: Frame; failure?: undefined } | { frame?: undefined; failure: string };

interface Entry {
  /** Absent while the request is under way. */
  loaded?: Loaded;
  done?: Promise<void>;
  /** While it is under way. A frame that is `awaited` is wanted outside any demand. */
  request?: { reading: Reading; slot: string | undefined; urgent: boolean; awaited: boolean } | undefined;
  bytes: number;
  owners: Set<string>;
}

interface Demand {
  owner: string;
  /** How many, from `index` on, are on the screen. */
  shown: number;
  images: readonly StoredViewerImage[];
  index: number;
}

/** What to load for a demand. It stands while frames arrive, so that the stack is not walked after each. */
interface Plan {
  owner: string;
  slot: string;
  urgent: readonly StoredViewerImage[];
  /** Nearest first. */
  reach: readonly StoredViewerImage[];
  /** How many of `reach` have been asked for. */
  claimed: number;
  /** What an image that is yet to come is taken to need. Undefined until one has been answered. */
  frameBytes: number | undefined;
}

/** Enough for the reader to keep every core supplied with long orders. */
const BACKGROUND_REQUESTS = 160;
const BACKGROUND_BYTES = 80 * 2 ** 20;
/** How many images that have been scrolled past may still be ahead of those on show. */
const OUTDATED_REQUESTS = 4;
/** How far to look for a frame that tells the size of the others. */
const SIZE_SEARCH = 32;

/** Plans are made anew once their guesses at the frames' sizes are out by this part of the budget. */
const MOST_DRIFT = 1 / 32;

function sizeOf({ pixels, overlays, vois }: Frame): number {
  const tables = vois.map((voi) => (voi.kind === 'table' ? voi.lut.entries : undefined));
  return [pixels, ...overlays.map(({ bits }) => bits), ...tables].reduce(
    (sum, part) => sum + (part?.byteLength ?? 0),
    0,
  );
}

/** Decoded frames, loaded outwards from the image that each viewport wants, within a budget of bytes. */
export class FrameCache {
  /** Least recently shown first. */
  private readonly entries = new Map<string, Entry>();
  private readonly demands = new Map<string, Demand>();
  private readonly listeners = new Set<() => void>();
  /** By the name of their stack. */
  private readonly stackWindows = new Map<string, AutomaticWindow>();
  private plans: Plan[] | undefined;
  /** In bytes, since the plans were made. */
  private drift = 0;
  /** The keys that the plans hold, and how far the search for other entries has come. */
  private eviction: { needed: Set<string>; rest: MapIterator<[string, Entry]> } | undefined;
  private readonly pending = new Map<Entry, string>();
  private urgentRequests = 0;
  bytes = 0;

  constructor(
    private readonly read: (image: StoredViewerImage, urgent: boolean) => Reading,
    private budget: number,
  ) {}

  get loading(): boolean {
    return this.pending.size > 0;
  }

  /** The bytes of its budget that are not in use. */
  get room(): number {
    return this.budget - this.bytes;
  }

  /** The pixels of the frames that it holds. */
  *pixels(): Generator<Frame['pixels']> {
    for (const { loaded } of this.entries.values()) if (loaded?.frame) yield loaded.frame.pixels;
  }

  setBudget(bytes: number): void {
    if (bytes === this.budget) return;
    this.budget = bytes;
    this.changed();
  }

  peek(key: string): Loaded | undefined {
    return this.entries.get(key)?.loaded;
  }

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  };

  /** An owner may have several slots, each with a demand of its own. */
  want(owner: string, images: readonly StoredViewerImage[], index: number, slot = owner, shown = 1): void {
    this.demands.set(slot, { owner, images, index, shown });
    this.plans = undefined;
    const { key } = images[index]!;
    const entry = this.entries.get(key);
    if (entry && this.entries.delete(key)) this.entries.set(key, entry);
    else this.cancelReadAhead(slot);
    this.advance();
  }

  /** Joins the request that is under way, if any. With an owner, a frame that had to be fetched is kept. */
  async get(image: StoredViewerImage, owner?: string, urgent = false): Promise<Frame> {
    if (owner !== undefined) this.claim(owner, image, false);
    const entry = this.entries.get(image.key);
    if (!entry) {
      const frame = await this.read(image, urgent).frame;
      letGo(frame.pixels);
      return frame;
    }
    if (entry.request) entry.request.awaited = true;
    if (urgent) this.hurry(entry);
    await entry.done;
    if (!entry.loaded!.frame) throw new Error(entry.loaded!.failure);
    return entry.loaded!.frame;
  }

  /** Stops loading for the slot. Its frames stay until their room is needed. */
  pause(slot: string): void {
    if (!this.demands.delete(slot)) return;
    this.plans = undefined;
    // A viewport pauses before each new demand.
    queueMicrotask(() => this.demands.has(slot) || this.cancelReadAhead(slot));
  }

  /** Frees every frame that no other owner has used. */
  release(owner: string): void {
    for (const [slot, demand] of this.demands) if (demand.owner === owner) this.pause(slot);
    for (const [key, { owners }] of this.entries)
      if (owners.delete(owner) && owners.size === 0) this.drop(key);
    if (this.entries.size === 0) this.stackWindows.clear();
    this.changed();
  }

  retryFailures(): void {
    for (const [key, { loaded }] of this.entries) if (loaded && !loaded.frame) this.drop(key);
    this.changed();
  }

  /** Drops these, whether they are here, failed or on their way. Those that are wanted are read again. */
  forget(keys: readonly string[]): void {
    const held = keys.filter((key) => this.entries.has(key));
    for (const key of held) this.drop(key);
    if (held.length > 0) this.changed();
  }

  /** Forgets the failures of those that can now be read, and says if there were any. The others stay known. */
  async recheck(images: readonly StoredViewerImage[]): Promise<boolean> {
    const hasFailed = ({ key }: StoredViewerImage): boolean => this.peek(key)?.failure !== undefined;
    const failed = images.filter(hasFailed);
    const tries = await Promise.allSettled(
      failed.map(async (image) => letGo((await this.read(image, false).frame).pixels)),
    );
    const mended = failed.filter((image, i) => tries[i]!.status === 'fulfilled' && hasFailed(image));
    this.forget(mended.map(({ key }) => key));
    return mended.length > 0;
  }

  private drop(key: string): void {
    const { bytes, request, loaded } = this.entries.get(key)!;
    if (loaded?.frame) letGo(loaded.frame.pixels);
    if (request && !request.awaited) request.reading.cancel();
    this.bytes -= bytes;
    this.entries.delete(key);
  }

  /** The slot has moved on, so what lay around its last place must not go first. */
  private cancelReadAhead(slot: string): void {
    for (const [entry, key] of this.pending) {
      const { slot: asker, urgent, awaited } = entry.request!;
      if (asker === slot && !urgent && !awaited && this.entries.get(key) === entry) this.drop(key);
    }
    this.plans = undefined;
  }

  private changed(): void {
    this.plans = undefined;
    this.advance();
    this.notify();
  }

  private notify(): void {
    for (const listener of [...this.listeners]) listener();
  }

  /** The nearest images that fit the demand's share. Until one is loaded, their size is unknown. */
  private reachOf({ images, index }: Demand): Pick<Plan, 'reach' | 'frameBytes'> {
    const share = this.budget / this.demands.size;
    const reach: StoredViewerImage[] = [];
    let [total, frameBytes, answered] = [0, 0, false];
    for (let step = 0; reach.length < images.length && total < share; step++) {
      const image = images[index + (step % 2 ? (step + 1) / 2 : -step / 2)];
      if (!image) continue;
      reach.push(image);
      const entry = this.entries.get(image.key);
      answered ||= entry?.loaded !== undefined;
      frameBytes = entry?.bytes || frameBytes;
      total += frameBytes;
      if (!answered && reach.length > SIZE_SEARCH) break;
    }
    return answered ? { reach, frameBytes } : { reach: reach.slice(0, 1), frameBytes: undefined };
  }

  private plan(): Plan[] {
    [this.drift, this.eviction] = [0, undefined];
    return [...this.demands].map(([slot, demand]) => ({
      owner: demand.owner,
      slot,
      urgent: demand.images.slice(demand.index, demand.index + demand.shown),
      claimed: 0,
      ...this.reachOf(demand),
    }));
  }

  private isOutdated(plans: readonly Plan[]): boolean {
    const finished = plans.every(({ claimed, reach }) => claimed === reach.length);
    return this.drift > (finished && this.pending.size === 0 ? 0 : this.budget * MOST_DRIFT);
  }

  private advance(): void {
    if (!this.plans || this.isOutdated(this.plans)) this.plans = this.plan();
    const { plans } = this;
    const shown = plans.reduce((sum, { urgent }) => sum + urgent.length, 0);
    for (const plan of plans)
      for (const image of plan.urgent)
        if (this.urgentRequests < OUTDATED_REQUESTS + shown) this.claim(plan.owner, image, true, plan);
    for (const plan of plans) {
      const { owner, reach, frameBytes = 0 } = plan;
      const limit = Math.min(BACKGROUND_REQUESTS, Math.ceil(BACKGROUND_BYTES / frameBytes));
      for (; plan.claimed < reach.length; plan.claimed++) {
        const image = reach[plan.claimed]!;
        if (this.pending.size >= limit && !this.entries.has(image.key)) break;
        this.claim(owner, image, false, plan);
      }
    }
    if (this.bytes > this.budget) this.makeRoom(plans);
  }

  private makeRoom(plans: readonly Plan[]): void {
    this.eviction ??= {
      needed: new Set(plans.flatMap(({ urgent, reach }) => [...urgent, ...reach].map(({ key }) => key))),
      rest: this.entries.entries(),
    };
    for (const [key, { bytes }] of this.eviction.rest) {
      if (bytes > 0 && !this.eviction.needed.has(key)) this.drop(key);
      if (this.bytes <= this.budget) return;
    }
    this.eviction.rest = this.entries.entries();
  }

  private claim(owner: string, image: StoredViewerImage, urgent: boolean, plan?: Plan): void {
    const entry = this.entries.get(image.key);
    entry?.owners.add(owner);
    if (entry) return urgent ? this.hurry(entry) : undefined;
    const request = { reading: this.read(image, urgent), slot: plan?.slot, urgent, awaited: false };
    const added: Entry = { bytes: 0, owners: new Set([owner]), request };
    if (urgent) this.urgentRequests++;
    added.done = this.load(image, added, plan?.frameBytes);
  }

  private hurry({ request }: Entry): void {
    if (!request || request.urgent) return;
    request.urgent = true;
    this.urgentRequests++;
    request.reading.hurry();
  }

  /** A stack's window changes as the stack grows, and the frames that came earlier must follow. */
  private withLatestWindow(frame: Frame): Frame {
    const [window] = frame.vois;
    if (!isAutomatic(window) || !window.stack) return frame;
    const { name, size } = window.stack;
    const known = this.stackWindows.get(name);
    const under = (one: Frame, voi: AutomaticWindow): Frame => ({ ...one, vois: one.vois.with(0, voi) });
    if (known && known.stack!.size > size) return under(frame, known);
    this.stackWindows.set(name, window);
    if (known && (known.center !== window.center || known.width !== window.width))
      for (const entry of this.entries.values()) {
        const earlier = entry.loaded?.frame;
        if (earlier && isAutomatic(earlier.vois[0]) && earlier.vois[0].stack?.name === name)
          entry.loaded = { frame: under(earlier, window) };
      }
    return frame;
  }

  private async load(
    image: StoredViewerImage,
    entry: Entry,
    expectedBytes: number | undefined,
  ): Promise<void> {
    this.entries.set(image.key, entry);
    this.pending.set(entry, image.key);
    const request = entry.request!;
    entry.loaded = await request.reading.frame.then(
      (frame) => ({ frame: this.withLatestWindow(frame) }),
      (error: unknown) => ({ failure: messageOf(error) }),
    );
    this.pending.delete(entry);
    entry.request = undefined;
    if (request.urgent) this.urgentRequests--;
    // Its tab may have been closed meanwhile.
    if (this.entries.get(image.key) === entry && entry.loaded.frame) {
      entry.bytes = sizeOf(entry.loaded.frame);
      this.bytes += entry.bytes;
    } else if (entry.loaded.frame) letGo(entry.loaded.frame.pixels);
    if (this.entries.get(image.key) === entry)
      this.drift += Math.abs(entry.bytes - (expectedBytes ?? entry.bytes));
    // A plan that waits for its first frame reaches no further than that.
    if (this.plans?.some(({ frameBytes, urgent }) => frameBytes === undefined && this.peek(urgent[0]!.key)))
      this.plans = undefined;
    this.advance();
    this.notify();
  }
}
