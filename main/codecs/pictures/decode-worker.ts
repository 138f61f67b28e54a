import { decodeFrame } from './decode-frame';
import { frameHandler } from './frame-handler';

export default frameHandler(decodeFrame, ({ pixels }) => pixels.buffer as ArrayBuffer);
