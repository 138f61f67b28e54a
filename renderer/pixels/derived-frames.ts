import { messageOf } from '#app/base/errors';
import type { Frame } from '#app/imaging/frame';
import type { ViewerImage } from '#app/view/stack';
import { derivationOf } from '#app/volume/recipe';
import { finish, type Work } from '#app/volume/sheet';
import type { Volume } from '#app/volume/volume';
import type { Loaded } from './frame-cache';
import { paced } from './pacing';
import { volumeKeyOf } from './stacks';
import type { Volumes } from './volumes';

/** What can be read from a volume between two frames of the screen. An image that needs more gets a draft first. */
export const POINTS_AT_ONCE = 1_000_000;
/** How long an image must stay before its draft is refined. */
export const REST_MS = 80;
const KEPT_BYTES = 48 * 2 ** 20;

const drawing = ({ derived, frame }: ViewerImage, volume: Volume, coarseness: number): Work<Frame> =>
  derivationOf(derived!.recipe).draw(derived!.recipe, volume, frame - 1, coarseness);

/** The images that viewports want of volumes: at once, if need be as a draft, and in full at rest. */
export class DerivedFrames {
  /** Least recently drawn first. */
  private readonly drawn = new Map<string, Loaded>();
  private readonly demands = new Map<string, { owner: string; images: readonly ViewerImage[] }>();
  private restTimer: ReturnType<typeof setTimeout> | undefined;
  private refining = false;

  constructor(
    private readonly volumes: Volumes,
    private readonly changed: () => void,
  ) {}

  peek(key: string): Loaded | undefined {
    return this.drawn.get(key);
  }

  volumesInUse(): Set<string> {
    return new Set(this.wanted().map(({ derived }) => volumeKeyOf(derived!.base)));
  }

  want(owner: string, images: readonly ViewerImage[], slot: string): void {
    this.demands.set(slot, { owner, images });
    if (this.advance()) this.changed();
  }

  pause(slot: string): void {
    this.demands.delete(slot);
  }

  release(owner: string): void {
    for (const [slot, demand] of this.demands) if (demand.owner === owner) this.pause(slot);
    this.trim(0);
  }

  /** Forgets the failures, or with `all` every image. */
  reset(all: boolean): void {
    for (const [key, { frame }] of this.drawn) if (all || !frame) this.drawn.delete(key);
    this.advance();
  }

  /** In full quality, whether or not it is on show. */
  async load(image: ViewerImage): Promise<Frame> {
    const frame = this.drawn.get(image.key)?.frame;
    if (frame && !frame.draft) return frame;
    return (await paced(drawing(image, await this.volumes.want(image.derived!.base).done, 1)))!;
  }

  /** Draws what is wanted and can be. Returns whether there was any. */
  advance(): boolean {
    let any = false;
    for (const { owner, images } of this.demands.values())
      for (const image of images) {
        const { volume, failure } = this.volumes.want(image.derived!.base, owner);
        if (this.drawn.has(image.key) || (!volume && failure === undefined)) continue;
        this.drawn.set(image.key, volume ? this.drawNow(image, volume) : { failure: failure! });
        any = true;
      }
    if (any) this.trim(KEPT_BYTES);
    if (any || this.restTimer === undefined) {
      clearTimeout(this.restTimer);
      this.restTimer = setTimeout(() => void this.refine(), REST_MS);
    }
    return any;
  }

  private wanted(): ViewerImage[] {
    return [...this.demands.values()].flatMap(({ images }) => images);
  }

  private drawNow(image: ViewerImage, volume: Volume): Loaded {
    const { recipe } = image.derived!;
    try {
      const coarseness = derivationOf(recipe).coarsenessFor(recipe, volume.layout, POINTS_AT_ONCE);
      const frame = finish(drawing(image, volume, coarseness));
      return { frame: coarseness > 1 ? { ...frame, draft: true } : frame };
    } catch (error) {
      return { failure: messageOf(error) };
    }
  }

  private async refine(): Promise<void> {
    this.restTimer = undefined;
    if (this.refining) return;
    this.refining = true;
    // A new draft sets the timer again, and what is still wanted is taken up after that rest.
    while (this.restTimer === undefined) {
      const image = this.wanted().find(({ key }) => this.drawn.get(key)?.frame?.draft);
      const volume = image && this.volumes.peek(image.derived!.base)?.volume;
      if (!volume) break;
      const draft = this.drawn.get(image.key);
      const stands = (): boolean =>
        this.drawn.get(image.key) === draft && this.wanted().some(({ key }) => key === image.key);
      const loaded = await paced(drawing(image, volume, 1), stands).then(
        (frame): Loaded | undefined => frame && { frame },
        (error: unknown): Loaded => ({ failure: messageOf(error) }),
      );
      if (!loaded) continue;
      this.drawn.set(image.key, loaded);
      this.changed();
    }
    this.refining = false;
  }

  private trim(budget: number): void {
    const needed = new Set(this.wanted().map(({ key }) => key));
    const sizeOf = ({ frame }: Loaded): number => frame?.pixels.byteLength ?? Infinity;
    let room = budget;
    for (const [key, loaded] of [...this.drawn].reverse()) {
      if (needed.has(key)) continue;
      if (sizeOf(loaded) <= room) room -= sizeOf(loaded);
      else this.drawn.delete(key);
    }
  }
}
