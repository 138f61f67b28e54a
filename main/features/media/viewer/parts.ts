import { createHash } from 'node:crypto';
import { promisify } from 'node:util';
import { deflateRaw } from 'node:zlib';
import {
  partPath,
  RECEIVER,
  type FramePart,
  type PackedArray,
  type SharedArray,
} from '#app/features/media/disc-viewer';
import type { Frame, StoredValues } from '#app/imaging/frame';
import type { ExtraFile } from '../extra';

const MAX_REMEMBERED = 1000;
const deflate = promisify(deflateRaw);

export const scriptFile = (path: readonly string[], value: unknown): ExtraFile => ({
  path,
  content: Buffer.from(`${RECEIVER}(${JSON.stringify(value)});\n`),
});

async function pack(values: StoredValues): Promise<PackedArray> {
  const deflated = await deflate(values, { level: 1, chunkSize: 2 ** 18 });
  return { array: values.constructor.name as PackedArray['array'], deflated: deflated.toString('base64') };
}

/** Numbers the viewer's files, and turns frames into them. */
export class Parts {
  private count = 0;
  /** By checksum. */
  private readonly shared = new Map<string, number>();

  next(): number {
    return this.count++;
  }

  /** The frame's own file, after those of any tables and overlays that are not on the disc yet. */
  async ofFrame(part: number, { pixels, ...description }: Frame): Promise<ExtraFile[]> {
    const fresh = new Map<string, [part: number, values: StoredValues]>();
    const share = (_key: string, value: unknown): unknown => {
      if (!ArrayBuffer.isView(value)) return value;
      const values = value as StoredValues;
      const sum = createHash('sha256').update(values.constructor.name).update(values).digest('base64');
      if (!this.shared.has(sum) && !fresh.has(sum)) fresh.set(sum, [this.next(), values]);
      return { sharedPart: this.shared.get(sum) ?? fresh.get(sum)![0] } satisfies SharedArray;
    };
    const frame = {
      ...(JSON.parse(JSON.stringify(description, share)) as object),
      pixels: await pack(pixels),
    };
    const files = [scriptFile(partPath(part), { frame } satisfies FramePart)];
    for (const [number, values] of fresh.values())
      files.unshift(scriptFile(partPath(number), await pack(values)));
    if (this.shared.size > MAX_REMEMBERED) this.shared.clear();
    for (const [sum, [number]] of fresh) this.shared.set(sum, number);
    return files;
  }
}
