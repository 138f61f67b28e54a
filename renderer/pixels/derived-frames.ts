import { messageOf } from '#app/base/errors';
import type { Frame } from '#app/imaging/frame';
import type { DerivedViewerImage } from '#app/view/stack';
import { derivationOf, removalsOf } from '#app/volume/recipe';
import type { Volume } from '#app/volume/volume';
import type { drawImage } from './drawing/draw';
import type { Loaded } from './frame-cache';
import { gpuDraws, useGpuVolumes } from './gpu-volumes';
import { volumeKeyOf } from './stacks';
import { heldKeyOf, type Volumes } from './volumes';

/** What one core can read from a volume between two frames of the screen, or little more. */
export const POINTS_AT_ONCE = 1_000_000;
/** How long an image must stay before its draft is refined. */
export const REST_MS = 80;
const KEPT_BYTES = 48 * 2 ** 20;
/** Images that are drawn before they are asked for, in the way that a viewport is scrolling. */
const AHEAD = 2;

interface Demand {
  owner: string;
  images: readonly DerivedViewerImage[];
  ahead: readonly DerivedViewerImage[];
}

/** The images that viewports want of volumes: soon, if need be as a draft, and in full at rest. */
export class DerivedFrames {
  /** Least recently drawn first. */
  private drawn = new Map<string, Loaded>();
  private readonly demands = new Map<string, Demand>();
  /** By slot. Each has one image under way, and so skips those that it scrolls past meanwhile. */
  private readonly drawing = new Map<string, string>();
  private readonly lastAsked = new Map<string, DerivedViewerImage>();
  private refining: { key: string; stop: AbortController } | undefined;
  private restTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly volumes: Volumes,
    private readonly draw: typeof drawImage,
    /** An image that needs more points than these gets a draft first. */
    private readonly points: number,
    private readonly changed: () => void,
  ) {
    useGpuVolumes.subscribe(() => {
      for (const [key, { frame }] of this.drawn) if (frame?.blank) this.drawn.delete(key);
      this.advance();
    });
  }

  peek(key: string): Loaded | undefined {
    return this.drawn.get(key);
  }

  volumesInUse(): Set<string> {
    return new Set(
      this.wanted().flatMap(({ derived: { base, recipe } }) => [
        volumeKeyOf(base),
        heldKeyOf(base, removalsOf(recipe)),
      ]),
    );
  }

  want(
    owner: string,
    stack: readonly DerivedViewerImage[],
    index: number,
    slot: string,
    shown: number,
  ): void {
    const [image, last] = [stack[index]!, this.lastAsked.get(slot)];
    const step = last?.derived === image.derived ? image.frame - last.frame : 0;
    const ahead = Array.from(
      { length: step ? AHEAD : 0 },
      (_, i) => stack[index + (i + 1) * step] ?? [],
    ).flat();
    this.lastAsked.set(slot, image);
    this.demands.set(slot, { owner, images: stack.slice(index, index + shown), ahead });
    clearTimeout(this.restTimer);
    this.restTimer = setTimeout(() => {
      this.restTimer = undefined;
      this.refine();
    }, REST_MS);
    this.advance();
  }

  pause(slot: string): void {
    this.demands.delete(slot);
  }

  release(owner: string): void {
    for (const [slot, demand] of this.demands) if (demand.owner === owner) this.pause(slot);
    for (const slot of this.lastAsked.keys()) if (!this.demands.has(slot)) this.lastAsked.delete(slot);
    this.trim(0);
    this.advance();
  }

  /** Forgets the failures, or with `all` every image. What is under way goes to the map that is forgotten. */
  reset(all: boolean): void {
    this.drawn = new Map([...this.drawn].filter(([, { frame }]) => frame && !all));
    this.advance();
  }

  /** In full quality, whether or not it is on show. */
  async load({ key, derived, frame: number }: DerivedViewerImage): Promise<Frame> {
    const frame = this.drawn.get(key)?.frame;
    if (frame && !frame.draft) return frame;
    const volume = await this.volumes.want(derived.base, undefined, removalsOf(derived.recipe)).done;
    return this.draw(volume, derived.recipe, number - 1, 1, {
      canWait: true,
    });
  }

  /** Starts on what is wanted and can be drawn. */
  advance(): void {
    if (!this.wanted().some(({ key }) => key === this.refining?.key)) this.refining?.stop.abort();
    for (const [slot, { owner, images, ahead }] of this.demands) {
      const { base, recipe } = images[0]!.derived;
      const { volume, failure } = this.volumes.want(base, owner, removalsOf(recipe));
      const taken = new Set(this.drawing.values());
      const isMissing = ({ key }: DerivedViewerImage): boolean => !this.drawn.has(key) && !taken.has(key);
      if (failure !== undefined)
        for (const { key } of images.filter(isMissing)) this.keep(this.drawn, key, { failure });
      // The GPU needs only an image's geometry. Its values, for measuring, are drawn at rest.
      if (volume && gpuDraws(volume, recipe))
        for (const { key, frame } of images.filter(isMissing))
          this.keep(this.drawn, key, {
            frame: { ...derivationOf(recipe).blank!(recipe, volume, frame - 1), draft: true },
          });
      if (!volume || gpuDraws(volume, recipe) || this.drawing.has(slot)) continue;
      const coarseness = derivationOf(recipe).coarsenessFor(recipe, volume.layout, this.points);
      const image = images.find(isMissing) ?? (coarseness === 1 ? ahead.find(isMissing) : undefined);
      if (!image) continue;
      this.drawing.set(slot, image.key);
      void this.drawOne(image, volume, coarseness).finally(() => {
        this.drawing.delete(slot);
        this.advance();
      });
    }
    if (this.restTimer === undefined) this.refine();
  }

  private wanted(): DerivedViewerImage[] {
    return [...this.demands.values()].flatMap(({ images }) => images);
  }

  private async drawOne(
    image: DerivedViewerImage,
    volume: Volume,
    coarseness: number,
    signal?: AbortSignal,
  ): Promise<void> {
    const { drawn } = this;
    const terms = { canWait: signal !== undefined, signal };
    const loaded = await this.draw(volume, image.derived.recipe, image.frame - 1, coarseness, terms).then(
      (frame): Loaded => ({ frame: coarseness > 1 ? { ...frame, draft: true } : frame }),
      (error: unknown): Loaded => ({ failure: messageOf(error) }),
    );
    if (!signal?.aborted) this.keep(drawn, image.key, loaded);
  }

  private keep(drawn: Map<string, Loaded>, key: string, loaded: Loaded): void {
    drawn.set(key, loaded);
    this.changed();
    this.trim(this.demands.size > 0 ? KEPT_BYTES : 0);
  }

  private refine(): void {
    const image = this.wanted().find(({ key }) => this.drawn.get(key)?.frame?.draft);
    const volume = image && this.volumes.peek(image.derived.base, removalsOf(image.derived.recipe))?.volume;
    if (!volume || this.refining) return;
    const { stop } = (this.refining = { key: image.key, stop: new AbortController() });
    void this.drawOne(image, volume, 1, stop.signal).finally(() => {
      this.refining = undefined;
      this.advance();
    });
  }

  private trim(budget: number): void {
    const ahead = [...this.demands.values()].flatMap((demand) => demand.ahead);
    const needed = new Set([...this.wanted(), ...ahead].map(({ key }) => key));
    const sizeOf = ({ frame }: Loaded): number => frame?.pixels.byteLength ?? Infinity;
    let room = budget;
    for (const [key, loaded] of [...this.drawn].reverse()) {
      if (needed.has(key)) continue;
      if (sizeOf(loaded) <= room) room -= sizeOf(loaded);
      else this.drawn.delete(key);
    }
  }
}
