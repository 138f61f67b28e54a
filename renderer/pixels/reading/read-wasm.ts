import jpegXl from '@cornerstonejs/codec-libjxl/decodewasm?url';
import jpegFamily from 'dcmjs-codecs/build/dcmjs-native-codecs.wasm?url';

const urls = { 'jpeg-family': jpegFamily, 'jpeg-xl': jpegXl };

/** `#read-wasm` in the page. */
export const readWasm = async (name: keyof typeof urls): Promise<Uint8Array> =>
  new Uint8Array(await (await fetch(urls[name])).arrayBuffer());
