// ITU-T G.711, between 8-bit codes and 16-bit samples.

const BIAS = 0x84;

export function expandMuLaw(code: number): number {
  const bits = ~code & 0xff;
  const size = ((((bits & 0x0f) << 3) + BIAS) << ((bits >> 4) & 7)) - BIAS;
  return bits & 0x80 ? 0 - size : size;
}

export function compressMuLaw(sample: number): number {
  const size = Math.min(Math.abs(sample) + BIAS, 0x7fff);
  const segment = 24 - Math.clz32(size);
  return ~((sample < 0 ? 0x80 : 0) | (segment << 4) | ((size >> (segment + 3)) & 0x0f)) & 0xff;
}

/** Without the telephone network's inversion of alternate bits. */
export function expandALaw(code: number): number {
  const [segment, step] = [(code >> 4) & 7, ((code & 0x0f) << 4) + 8];
  const size = segment === 0 ? step : (step + 0x100) << (segment - 1);
  return code & 0x80 ? size : -size;
}

export function compressALaw(sample: number): number {
  const size = Math.min(Math.abs(sample), 0x7fff);
  const segment = Math.max(0, 24 - Math.clz32(size));
  return (sample < 0 ? 0 : 0x80) | (segment << 4) | ((size >> (Math.max(segment, 1) + 3)) & 0x0f);
}
