import type { StoredValues } from './frame';

function blankLike(values: StoredValues, length: number): StoredValues {
  return new (values.constructor as new (length: number) => StoredValues)(length);
}

export function interleave(planes: StoredValues, samples: number): StoredValues {
  const count = planes.length / samples;
  const values = blankLike(planes, planes.length);
  for (let sample = 0; sample < samples; sample++)
    for (let i = 0; i < count; i++) values[i * samples + sample] = planes[sample * count + i]!;
  return values;
}

/** From Y Y Cb Cr to three samples a pixel. */
export function expandChroma(pairs: StoredValues): StoredValues {
  const count = pairs.length / 2;
  const values = blankLike(pairs, count * 3);
  for (let i = 0; i < count; i++) {
    const at = (i >> 1) * 4;
    values[i * 3] = pairs[at + (i & 1)]!;
    values[i * 3 + 1] = pairs[at + 2] ?? pairs[at - 2] ?? 0;
    values[i * 3 + 2] = pairs[at + 3] ?? pairs[at - 1] ?? 0;
  }
  return values;
}

/** PS3.3 C.7.6.3.1.2. The partial form keeps luminance within 16 to 235, and chroma within 16 to 240. */
function fromYbr(values: StoredValues, max: number, partial: boolean): StoredValues {
  const middle = (max + 1) / 2;
  const [black, lumaGain, chromaGain] = partial ? [middle / 8, 255 / 219, 255 / 224] : [0, 1, 1];
  const fit = (value: number): number => (value < 0 ? 0 : value > max ? max : value + 0.5);
  for (let i = 0; i < values.length; i += 3) {
    const y = (values[i]! - black) * lumaGain;
    const cb = (values[i + 1]! - middle) * chromaGain;
    const cr = (values[i + 2]! - middle) * chromaGain;
    values[i] = fit(y + 1.402 * cr);
    values[i + 1] = fit(y - 0.344136 * cb - 0.714136 * cr);
    values[i + 2] = fit(y + 1.772 * cb);
  }
  return values;
}

function fromHsv(values: StoredValues, max: number): StoredValues {
  for (let i = 0; i < values.length; i += 3) {
    const [sector, saturation, value] = [(values[i]! * 6) / (max + 1), values[i + 1]! / max, values[i + 2]!];
    for (let channel = 0; channel < 3; channel++) {
      const k = (5 - 2 * channel + sector) % 6;
      values[i + channel] = Math.round(value * (1 - saturation * Math.max(0, Math.min(k, 4 - k, 1))));
    }
  }
  return values;
}

function fromFourSamples(values: StoredValues, max: number, cmyk: boolean): StoredValues {
  const rgb = blankLike(values, (values.length / 4) * 3);
  for (let from = 0, to = 0; from < values.length; from += 4)
    for (let channel = 0; channel < 3; channel++)
      rgb[to++] = cmyk
        ? Math.max(0, max - values[from + channel]! - values[from + 3]!)
        : values[from + 1 + channel]!;
  return rgb;
}

/** Converts interleaved samples, in place where it can. YBR_RCT, YBR_ICT and XYB leave their decoder as RGB. */
export function toRgb(values: StoredValues, photometric: string, bitsStored: number): StoredValues {
  const max = 2 ** bitsStored - 1;
  if (photometric.startsWith('YBR_FULL')) return fromYbr(values, max, false);
  if (photometric.startsWith('YBR_PARTIAL')) return fromYbr(values, max, true);
  if (photometric === 'HSV') return fromHsv(values, max);
  if (photometric === 'CMYK' || photometric === 'ARGB')
    return fromFourSamples(values, max, photometric === 'CMYK');
  return values;
}
