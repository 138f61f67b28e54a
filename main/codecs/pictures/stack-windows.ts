import pMap from 'p-map';
import {
  joinTones,
  sharesWindow,
  type IdentityInStack,
  type StackShare,
  type Tones,
} from '#app/imaging/automatic-window';
import type { InstanceRow } from '#app/imaging/references';
import { buildStacks, type Stack } from '#app/imaging/stacks';

/** The first image waits for these, so a long stack is judged by images spread evenly through it. */
const SAMPLE = { pixels: 2 ** 22, fewest: 3, most: 256, atOnce: 4 };
const MOST_SERIES = 32;

/** The series that a frame is in. */
export interface SeriesFiles {
  name: string;
  /** Changes when the series does. */
  revision: string;
  instances(): InstanceRow[] | Promise<InstanceRow[]>;
  pathOf(uid: string): string;
}

/** Asked only for a frame that needs it. */
export type SeriesOf = (frame: IdentityInStack) => SeriesFiles | undefined;

interface Shared {
  stack: Stack;
  tones?: Promise<Tones | undefined>;
}

async function stacksByImage(series: SeriesFiles): Promise<Map<string, Shared>> {
  const instances = new Map((await series.instances()).map((one) => [one.uid, one]));
  return new Map(
    buildStacks([...instances.values()])
      .filter((stack) => sharesWindow(stack, ({ uid }) => instances.get(uid)!))
      .flatMap((stack) => {
        const shared = { stack };
        return stack.images.map(({ uid, frame }) => [`${uid} ${frame}`, shared] as const);
      }),
  );
}

/** Finds the window of a stack, for frames that have none of their own. */
export class StackWindows {
  private readonly series = new Map<string, { revision: string; stacks: Promise<Map<string, Shared>> }>();

  constructor(private readonly tonesOf: (path: string, frameNumber: number) => Promise<Tones | undefined>) {}

  /** For a frame that `dependsOnStack`. */
  async shareOf(frame: IdentityInStack, seriesOf: SeriesOf): Promise<StackShare> {
    const series = seriesOf(frame);
    if (!series) return null;
    const shared = (await this.stacksOf(series)).get(`${frame.sopInstanceUid} ${frame.frameNumber}`);
    if (!shared || shared.stack.images.length === 1) return 'alone';
    const { key, images } = shared.stack;
    shared.tones ??= this.sample(series, shared.stack, frame.columns * frame.rows);
    return { tones: await shared.tones, stack: { name: `${series.name} ${key}`, size: images.length } };
  }

  private stacksOf(series: SeriesFiles): Promise<Map<string, Shared>> {
    const { name, revision } = series;
    const known = this.series.get(name);
    const current = known?.revision === revision ? known : { revision, stacks: stacksByImage(series) };
    this.series.delete(name);
    this.series.set(name, current);
    if (this.series.size > MOST_SERIES) this.series.delete(this.series.keys().next().value!);
    return current.stacks.catch((error: unknown) => {
      this.series.delete(name);
      throw error;
    });
  }

  private async sample(series: SeriesFiles, { images }: Stack, pixels: number): Promise<Tones | undefined> {
    const wanted = Math.max(SAMPLE.fewest, Math.min(SAMPLE.most, Math.floor(SAMPLE.pixels / pixels)));
    const count = Math.min(images.length, wanted);
    const chosen = Array.from(
      { length: count },
      (_, i) => images[Math.round((i * (images.length - 1)) / (count - 1))]!,
    );
    const read = async ({ uid, frame }: Stack['images'][number]): Promise<Tones | undefined> =>
      this.tonesOf(series.pathOf(uid), frame);
    // An image that cannot be read says so when it is shown.
    const tones = await pMap(chosen, (image) => read(image).catch(() => undefined), {
      concurrency: SAMPLE.atOnce,
    });
    return joinTones(tones);
  }
}
