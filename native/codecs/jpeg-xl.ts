import createModule from '@cornerstonejs/codec-libjxl/decodewasmjs';
import { readWasm } from '#read-wasm';
import { checkShape, type Decoded, type FrameShape } from './stream';
import { isRecompressedJpeg, readJpegXlSize } from './stream-headers';
import { WasmInstance } from './wasm-instance';

const silent = (): void => undefined;

const instance = new WasmInstance(async () =>
  createModule({ wasmBinary: await readWasm('jpeg-xl'), print: silent, printErr: silent }),
);

export async function decodeJpegXl(stream: Uint8Array, shape: FrameShape): Promise<Decoded> {
  // The decoder tells the size only once it has taken the memory for it.
  const stated = readJpegXlSize(stream);
  if (stated.columns * stated.rows !== shape.columns * shape.rows)
    checkShape({ ...stated, samples: shape.samples }, shape);
  return instance.run(({ JpegXLDecoder }) => {
    const decoder = new JpegXLDecoder();
    decoder.getEncodedBuffer(stream.length).set(stream);
    decoder.decode();
    const { width, height, bitsPerSample, componentCount } = decoder.getFrameInfo();
    const size = { columns: width, rows: height, samples: componentCount };
    checkShape(size, shape);
    const bytes = new Uint8Array(decoder.getDecodedBuffer());
    decoder.delete();
    return {
      ...size,
      precision: bitsPerSample,
      signed: false,
      lossy: false,
      // A recompressed JPEG keeps the JPEG's label, but is decoded to RGB.
      colour: isRecompressedJpeg(stream) ? 'rgb' : undefined,
      bytes,
      bitsAllocated: (bytes.length * 8) / (width * height * componentCount),
      planar: false,
    };
  });
}
