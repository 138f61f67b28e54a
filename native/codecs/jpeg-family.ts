import dcmjsCodecs from 'dcmjs-codecs';
import { readWasm } from '#read-wasm';
import {
  checkLength,
  checkShape,
  StreamError,
  UnsupportedStreamError,
  type Decoded,
  type FrameShape,
  type Samples,
} from './stream';
import { findCodeStream, readJpeg2000Header, readJpegHeader, type CodedHeader } from './stream-headers';
import { WasmInstance } from './wasm-instance';

const { Context, NativeCodecs, log } = dcmjsCodecs;

// Where the data runs out, libjpeg invents the rest of the image, and says so only in the package's log.
const DATA_LOST = /premature end of data segment|bad Huffman code|instead of RST/;
let loss: string | undefined;
log.setLevel('silent', false);
log.info = (message: string) => {
  loss ??= DATA_LOST.exec(message)?.[0];
};

const instance = new WasmInstance(async () => {
  // The package finds its WebAssembly through `require`, which an ES module bundle lacks.
  class Codecs extends NativeCodecs {
    static _getWebAssemblyBytes(): Promise<Uint8Array> {
      return readWasm('jpeg-family');
    }
  }
  await Codecs.initializeAsync({ logCodecsInfo: true });
  return Codecs;
});

/** The decoder is told what the stream holds, not what the object claims, and converts no colour. */
async function run(
  method: 'decodeJpeg' | 'decodeJpegLs' | 'decodeJpeg2000',
  stream: Uint8Array,
  { leastBytes, ...header }: CodedHeader,
  shape: FrameShape,
): Promise<Omit<Decoded, 'planar'>> {
  checkShape(header, shape);
  const { columns, rows, samples, precision } = header;
  if (precision < 1 || precision > 16)
    throw new StreamError(`its samples have ${precision} bits, and the limit is 16`);
  checkLength(stream, leastBytes, shape);
  const bitsAllocated = precision > 8 ? 16 : 8;
  const context = new Context({
    width: columns,
    height: rows,
    bitsAllocated,
    bitsStored: precision,
    samplesPerPixel: samples,
    pixelRepresentation: header.signed ? 1 : 0,
    planarConfiguration: 0,
    photometricInterpretation: samples === 1 ? 'MONOCHROME2' : 'RGB',
    encodedBuffer: stream,
  });
  const bytes = await instance.run((codecs) => {
    loss = undefined;
    const decoded = codecs[method](context).getDecodedBuffer()!;
    if (loss) throw new StreamError(`part of the image is lost (${loss})`);
    return decoded;
  });
  const length = (columns * rows * samples * bitsAllocated) / 8;
  if (bytes.length < length) throw new StreamError('it ends before the frame does');
  return { ...header, bytes: bytes.length === length ? bytes : bytes.slice(0, length), bitsAllocated };
}

/** Any JPEG process, or JPEG-LS. */
export async function decodeJpeg(stream: Uint8Array, shape: FrameShape): Promise<Decoded> {
  const header = readJpegHeader(stream);
  const decoded = await run(header.ls ? 'decodeJpegLs' : 'decodeJpeg', stream, header, shape);
  return { ...decoded, planar: header.ls && header.scanPerComponent };
}

/** JPEG 2000, high-throughput or not. */
export async function decodeJpeg2000(stream: Uint8Array, shape: FrameShape): Promise<Decoded> {
  const codeStream = findCodeStream(stream);
  return {
    ...(await run('decodeJpeg2000', codeStream, readJpeg2000Header(codeStream), shape)),
    planar: false,
  };
}

/** In Rsiz: the stream needs an extension of T.801, such as its transforms across components. */
const EXTENDED = 0x8000;

/** The decoder would pass over an extension, and give wrong values. */
export function decodeJpeg2000Part2(stream: Uint8Array, shape: FrameShape): Promise<Decoded> {
  const { capabilities, samples } = readJpeg2000Header(findCodeStream(stream));
  if ((capabilities & EXTENDED && capabilities & 0x0fff) || samples > shape.samples)
    throw new UnsupportedStreamError("JPEG 2000 part 2's multi-component coding");
  return decodeJpeg2000(stream, shape);
}

function encode(method: 'encodeJpeg' | 'encodeJpeg2000', frame: Samples): Promise<Uint8Array> {
  const colour = frame.transformed || method === 'encodeJpeg' ? 'RGB' : 'YBR_FULL';
  const context = new Context({
    width: frame.columns,
    height: frame.rows,
    bitsAllocated: frame.bitsAllocated,
    bitsStored: frame.precision,
    samplesPerPixel: frame.samples,
    pixelRepresentation: Number(frame.signed),
    planarConfiguration: 0,
    photometricInterpretation: frame.samples === 1 ? 'MONOCHROME2' : colour,
    decodedBuffer: frame.bytes,
  });
  const parameters = { lossy: false, predictor: 1, pointTransform: 0, allowMct: Number(frame.transformed) };
  return instance.run((codecs) => codecs[method](context, parameters).getEncodedBuffer()!);
}

/** Process 14, with first-order prediction. JPEG has no sign, so it codes the cells as they are. */
export const encodeJpegLossless = (frame: Samples): Promise<Uint8Array> =>
  encode('encodeJpeg', { ...frame, signed: false });

export const encodeJpeg2000 = (frame: Samples): Promise<Uint8Array> => encode('encodeJpeg2000', frame);

/** Process 1, for a picture of 8 bits in grey or RGB. It is lossy, and never used for stored pixels. */
export function encodeJpegBaseline(
  { columns, rows, channels, data }: { columns: number; rows: number; channels: number; data: Uint8Array },
  quality: number,
): Promise<Uint8Array> {
  const context = new Context({
    width: columns,
    height: rows,
    bitsAllocated: 8,
    bitsStored: 8,
    samplesPerPixel: channels,
    pixelRepresentation: 0,
    planarConfiguration: 0,
    photometricInterpretation: channels === 1 ? 'MONOCHROME2' : 'RGB',
    decodedBuffer: data,
  });
  return instance.run((codecs) => codecs.encodeJpeg(context, { lossy: true, quality }).getEncodedBuffer()!);
}
