import { inflateSync } from 'fflate';
import {
  arrayTypes,
  partPath,
  RECEIVER,
  type FramePart,
  type PackedArray,
  type SharedArray,
} from '#app/features/media/disc-viewer';
import type { Frame } from '#app/imaging/frame';

const received = new WeakMap<object, unknown>();
Object.assign(window, { [RECEIVER]: (value: unknown) => received.set(document.currentScript!, value) });

export function loadScript<Value>(path: readonly string[]): Promise<Value> {
  return new Promise((resolve, reject) => {
    const script = document.createElement('script');
    script.onload = script.onerror = () => {
      script.remove();
      if (received.has(script)) resolve(received.get(script) as Value);
      else reject(new Error(`The file ${path.join('/')} is missing or damaged.`));
      received.delete(script);
    };
    script.src = path.join('/');
    document.head.append(script);
  });
}

function unpack({ array, deflated }: PackedArray): unknown {
  const text = atob(deflated);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new arrayTypes[array](inflateSync(bytes).slice().buffer);
}

/** Replaces each packed array in `value` with its typed array. */
async function restoreArrays(value: unknown): Promise<unknown> {
  if (typeof value !== 'object' || value === null) return value;
  if ('deflated' in value) return unpack(value as PackedArray);
  if ('sharedPart' in value) return unpack(await loadScript(partPath((value as SharedArray).sharedPart)));
  for (const [key, child] of Object.entries(value))
    Object.assign(value, { [key]: await restoreArrays(child) });
  return value;
}

/** The frame, or why it cannot be shown. */
export async function loadFrame(part: number): Promise<Frame | string> {
  try {
    const found = await loadScript<FramePart>(partPath(part));
    return 'fault' in found ? found.fault : ((await restoreArrays(found.frame)) as Frame);
  } catch (error) {
    return (error as Error).message;
  }
}
