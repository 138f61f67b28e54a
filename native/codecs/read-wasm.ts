import { readFile } from 'node:fs/promises';
import jpegXl from '@cornerstonejs/codec-libjxl/decodewasm?asset';
import jpegFamily from 'dcmjs-codecs/build/dcmjs-native-codecs.wasm?asset';

const paths = { 'jpeg-family': jpegFamily, 'jpeg-xl': jpegXl };

/** `#read-wasm` under Node. The page has its own. */
export const readWasm = (name: keyof typeof paths): Promise<Uint8Array> => readFile(paths[name]);
