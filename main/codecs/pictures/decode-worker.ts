import { decodeFrame } from './decode-frame';
import { serveFrames } from './serve-frames';

serveFrames(decodeFrame, ({ pixels }) => pixels.buffer);
