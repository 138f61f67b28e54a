import type { StoredValues } from '#app/imaging/frame';
import { dot, type Vector } from '#app/imaging/geometry';
import { spanOf } from '#app/volume/rendering/blocks';
import type { Volume } from '#app/volume/volume';
import { finished, type Program, type Uniforms } from './program';
import { Texture, type Gl, type Texels } from './texture';
import { VOXELS } from './volume-shaders';

/** A block's side in voxels. */
const BLOCK = 8;
/** Every WebGL 2 has room for so many. */
const MOST_BLOCK_LAYERS = 256;
/** How much is handed over before the page gets a turn. */
const BYTES_AT_ONCE = 8 * 2 ** 20;

type Kind = keyof typeof VOXELS;

function kindOf({ slices }: Volume): Kind {
  const allAre = (...types: unknown[]): boolean =>
    slices.every(({ pixels }) => types.includes(pixels.constructor));
  if (allAre(Uint8Array, Uint16Array)) return 'unsigned';
  return allAre(Uint8Array, Int8Array, Int16Array) ? 'signed' : 'float';
}

function bitsOf(pixels: StoredValues, kind: Kind): Texels {
  const fits = kind === 'float' ? pixels instanceof Float32Array : pixels.BYTES_PER_ELEMENT === 2;
  const { buffer, byteOffset, length } = fits
    ? pixels
    : new (kind === 'float' ? Float32Array : Int16Array)(pixels);
  return new (kind === 'float' ? Uint32Array : Uint16Array)(buffer as ArrayBuffer, byteOffset, length);
}

export const bytesOnGpu = (volume: Volume): number =>
  volume.slices.length * volume.slices[0]!.pixels.length * (kindOf(volume) === 'float' ? 4 : 2);

/** A volume's stored values on the GPU, with each slice's place and rescale, and what its blocks hold. */
export class VolumeTextures {
  /** For the shaders that read it. */
  readonly uniforms: Uniforms;
  /** The shaders count from the first slice's first pixel, which keeps their numbers small and so exact. */
  private readonly origin: Vector;
  private readonly blockCounts: Vector;
  private readonly textures: Record<'voxels' | 'slices' | 'blocks', Texture>;

  constructor(
    private readonly gl: Gl,
    readonly volume: Volume,
  ) {
    const { slices, layout, floor, ceiling, toColumn, toRow } = volume;
    const [x, y, h] = (this.origin = [slices[0]!.left, slices[0]!.top, slices[0]!.height]);
    const [left, top, right, bottom] = spanOf(volume);
    const low = [left - 0.5 - x, top - 0.5 - y, floor - h];
    const high = [right + 0.5 - x, bottom + 0.5 - y, ceiling - h];
    const depth = Math.max(
      BLOCK * Math.min(layout.gap, Math.hypot(...layout.across)),
      layout.gap,
      (ceiling - floor) / (MOST_BLOCK_LAYERS - 1),
    );
    const blockSize = [BLOCK, BLOCK, depth];
    this.blockCounts = blockSize.map((side, i) => Math.floor((high[i]! - low[i]!) / side) + 1) as Vector;
    this.textures = {
      voxels: new Texture(gl, slices.length),
      slices: new Texture(gl),
      blocks: new Texture(gl, this.blockCounts[2]),
    };
    this.uniforms = {
      ...this.textures,
      ...{ low, high, blockSize, toColumn, toRow, normal: layout.normal, gap: layout.gap },
      voxelKind: VOXELS[kindOf(volume)],
      sliceCount: slices.length,
      sliceSize: [layout.columns, layout.rows],
    };
  }

  /** A direction of the patient, in columns, rows and height. */
  along(way: Vector): Vector {
    const { toColumn, toRow, layout } = this.volume;
    return [dot(way, toColumn), dot(way, toRow), dot(way, layout.normal)];
  }

  at(point: Vector): Vector {
    return this.along(point).map((value, i) => value - this.origin[i]!) as Vector;
  }

  /** A little at a time, while the workers go on drawing the volume. */
  async upload(blockProgram: Program, signal: AbortSignal): Promise<void> {
    const { gl, volume, origin } = this;
    const { voxels, slices, blocks } = this.textures;
    const [kind, bytes] = [kindOf(volume), bytesOnGpu(volume)];
    const inTurns = async (count: number, one: (i: number) => void): Promise<void> => {
      const atOnce = Math.ceil((count * BYTES_AT_ONCE) / bytes);
      for (let i = 0; i < count; i++) {
        if (i % atOnce === 0) await finished(gl);
        signal.throwIfAborted();
        one(i);
      }
    };
    const rows = volume.slices.flatMap((slice) => [
      ...[
        slice.left - origin[0],
        slice.top - origin[1],
        slice.height - origin[2],
        slice.slope,
        slice.intercept,
      ],
      ...(slice.padded ? [slice.paddingMin, slice.paddingMax, 0] : [1e38, -1e38, 0]),
    ]);
    const [across, down, layers] = this.blockCounts;
    slices.allocate(['floats', 4], 2, volume.slices.length).fill(Float32Array.from(rows));
    voxels.allocate([kind === 'float' ? 'bits' : 'words', 1], volume.layout.columns, volume.layout.rows);
    blocks.allocate(['bits', 2], across, down);
    await inTurns(volume.slices.length, (k) => voxels.fill(bitsOf(volume.slices[k]!.pixels, kind), k));
    await inTurns(layers, (layer) =>
      blocks.drawInto(() => blockProgram.run({ ...this.uniforms, layer }, 0, 0, across, down), layer),
    );
  }

  free(): void {
    for (const texture of Object.values(this.textures)) texture.free();
  }
}
