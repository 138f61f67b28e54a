import { decodeFrame } from '#native/codecs/decode-frame';
import { frameHandler } from './frame-handler';

export default frameHandler(decodeFrame, ({ pixels }) => pixels.buffer as ArrayBuffer);
