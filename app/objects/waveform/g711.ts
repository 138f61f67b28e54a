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

/** The alternate bits that the telephone network inverts in A-law. */
export const A_LAW_INVERSION = 0x55;

/**
 * Whether A-law codes have that inversion. Read in the wrong way, speech has loud pauses and jumps from sample to
 * sample. Both signs are needed: a loud steady tone is quieter in the wrong way, and hum may be smoother.
 */
export function isALawInverted(codes: DataView, channels: number): boolean {
  const readWith = (mask: number): { loudness: number; roughness: number } => {
    let [loudness, energy, steps] = [0, 0, 0];
    for (let i = channels; i < codes.byteLength; i++) {
      const sample = expandALaw(codes.getUint8(i) ^ mask);
      loudness += Math.log(Math.abs(sample));
      energy += sample ** 2;
      steps += (sample - expandALaw(codes.getUint8(i - channels) ^ mask)) ** 2;
    }
    return { loudness, roughness: steps / energy };
  };
  const [plain, inverted] = [readWith(0), readWith(A_LAW_INVERSION)];
  return inverted.loudness < plain.loudness && inverted.roughness < plain.roughness / 2;
}
