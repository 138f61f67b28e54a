import type { Grid } from '#app/imaging/part';
import { REST_MS } from '../../pixels/derived-frames';
import type { Device } from './device';
import { finished } from './program';
import type { Reading } from './readings';
import { areSame, Texture } from './texture';

/** A draft's steps are at most so many times as long as the full picture's. */
const MOST_STRETCH = 4;

/** One texture of values for each reading. */
export interface Samples {
  grid: Grid;
  textures: Texture[];
  draft: boolean;
}

function coarser(grid: Grid, by: number): Grid {
  const [columns, rows] = [Math.ceil(grid.columns / by), Math.ceil(grid.rows / by)];
  const [across, down] = [(grid.across * grid.columns) / columns, (grid.down * grid.rows) / rows];
  return { ...grid, columns, rows, across, down };
}

/**
 * Keeps the values that a viewport reads from volumes, so that windowing reads none again. What is too much for one
 * frame is a draft at first, and is read at rest in bands, since a driver is reset if one command takes seconds.
 */
export class Sampler {
  private samples: Samples | undefined;
  private madeFrom: unknown[] = [];
  private refining = new AbortController();

  constructor(
    private readonly device: Device,
    private readonly refined: () => void,
  ) {}

  read(readings: Reading[], grid: Grid): Samples {
    const key = [...readings.flatMap(({ madeFrom }) => madeFrom), ...(Object.values(grid) as number[])];
    if (this.samples && areSame(key, this.madeFrom)) return this.samples;
    this.refining.abort();
    const { gl, programs, pointsAtOnce } = this.device;
    const points = Math.max(...readings.map((one) => one.points));
    const excess = points > 1 ? (points * grid.columns * grid.rows) / pointsAtOnce : 1;
    const by = Math.ceil(Math.max(Math.cbrt(excess), Math.sqrt(excess / MOST_STRETCH)));
    const first = by > 1 ? coarser(grid, by) : grid;
    const old = this.samples?.textures ?? [];
    for (const spare of old.slice(readings.length)) spare.free();
    const textures = readings.map((reading, i) => {
      const texture = (old[i] ?? new Texture(gl)).allocate(['bits', 1], first.columns, first.rows);
      const uniforms = reading.uniforms(first, Math.min(by, MOST_STRETCH));
      texture.drawInto(() => programs[reading.program].run(uniforms, 0, 0, first.columns, first.rows));
      return texture;
    });
    if (by > 1) {
      const { signal } = (this.refining = new AbortController());
      setTimeout(() => signal.aborted || void this.refine(readings, grid, signal), REST_MS);
    }
    this.madeFrom = key;
    return (this.samples = { grid: first, textures, draft: by > 1 });
  }

  free(): void {
    this.refining.abort();
    for (const texture of this.samples?.textures ?? []) texture.free();
    [this.samples, this.madeFrom] = [undefined, []];
  }

  private async refine(readings: Reading[], grid: Grid, signal: AbortSignal): Promise<void> {
    const { gl, programs, pointsAtOnce, failed } = this.device;
    const { columns, rows } = grid;
    let spare = readings.map(() => new Texture(gl));
    try {
      for (const [i, reading] of readings.entries()) {
        const texture = spare[i]!.allocate(['bits', 1], columns, rows);
        const uniforms = reading.uniforms(grid, 1);
        const band = Math.ceil(pointsAtOnce / (reading.points * columns));
        for (let y = 0; y < rows; y += band) {
          texture.drawInto(() =>
            programs[reading.program].run(uniforms, 0, y, columns, Math.min(band, rows - y)),
          );
          await finished(gl);
          if (signal.aborted) return;
        }
      }
      [this.samples, spare] = [{ grid, textures: spare, draft: false }, this.samples!.textures];
      this.refined();
    } catch (error) {
      failed(error);
    } finally {
      for (const texture of spare) texture.free();
    }
  }
}
