import { finish } from '#app/base/work';
import type { TestPattern } from '#app/contract/support/back-end';
import type { Frame, Voi } from '#app/imaging/frame';
import type { Vector } from '#app/imaging/geometry';
import type { FramePlacement } from '#app/imaging/placement';
import { rangeOf } from '#app/imaging/stored-values';
import { cutOf } from '#app/volume/cut';
import { fusionOf, fusionTint } from '#app/volume/fusion/fusion';
import { layOutVolume } from '#app/volume/layout';
import { orientationAcross, placementAt, planesThrough } from '#app/volume/planes';
import { derivationOf, type Recipe } from '#app/volume/recipe';
import { renderingOf } from '#app/volume/rendering/rendering';
import { transferPresets } from '#app/volume/rendering/transfer';
import { project } from '#app/volume/sheet';
import { loadVolume, type Volume } from '#app/volume/volume';
import type { Scene } from './surface';

type Subject = Omit<Scene, 'transform'>;

export interface Pattern {
  /** What the GPU is given, and what the reference is. Only the reference gets what is read from volumes. */
  given: Subject;
  reference: Subject;
  /** Canvas pixels to one of the image. */
  zoom: number;
  /** The grey levels that a pixel may be out, and the part of the pixels that may be out by more. */
  tolerance: [levels: number, part: number];
}

const SIDE = 24;
const NAME = { uid: '1', frame: 1 };
const WINDOW: Voi = { kind: 'window', center: 300, width: 1200, function: 'LINEAR' };

const noise = (i: number): number => Math.imul(i + 1, 2_654_435_761) >>> 16;

const frameOf = (pixels: Frame['pixels'], side: number, rest: Partial<Frame>): Frame => ({
  ...{
    pixels,
    columns: side,
    rows: side,
    kind: 'grey',
    bitsStored: 16,
    range: rangeOf(pixels),
    aspectRatio: 1,
  },
  modalityTransform: { kind: 'rescale', slope: 1, intercept: 0 },
  ...{
    unit: '',
    vois: [],
    inverted: false,
    overlays: [],
    lossy: false,
    forProcessing: false,
    laterality: '',
  },
  ...{
    view: '',
    frameNumber: 1,
    frameCount: 1,
    modality: 'CT',
    patientName: '',
    patientId: '',
    studyUid: '',
  },
  ...{ frameOfReferenceUid: '', seriesUid: '', sopInstanceUid: '', sopClassUid: '' },
  ...rest,
});

/** A ball off the middle, scanned with a tilt and uneven steps, and with padding and a rescale for each slice. */
function ballVolume(Values: typeof Int16Array | typeof Uint16Array | typeof Float32Array): Promise<Volume> {
  const intercept = Values === Uint16Array ? -50_000 : 0;
  const padding = Values === Float32Array ? NaN : Values === Uint16Array ? 0 : -2000;
  const placements = [0, 1, 2, 3, 5, 7, 8, 9, 10, 12, 14, 15].map((z): FramePlacement => ({
    ...{ columns: SIDE, rows: SIDE, spacing: [1, 1], orientation: [1, 0, 0, 0, 1, 0] },
    position: [-100, 50 + 0.3 * z, 700 + z],
  }));
  const slice = (k: number): Frame => {
    const [[, top, z], slope] = [placements[k]!.position as Vector, 1 + k / 8];
    const pixels = Array.from({ length: SIDE ** 2 }, (_, i) => {
      const [x, y] = [i % SIDE, Math.floor(i / SIDE)];
      return x + y < 6
        ? padding
        : (900 - intercept - 110 * Math.hypot(x - 14, top + y - 62, z - 708)) / slope;
    });
    const modalityTransform = { kind: 'rescale', slope, intercept } as const;
    return frameOf(new Values(pixels), SIDE, {
      modalityTransform,
      padding: Number.isNaN(padding) ? undefined : { min: padding, max: padding },
    });
  };
  const rules = {
    leastSlices: 2,
    spacingTolerance: 10,
    unevenSpacing: 'interpolate',
    modalities: ['CT'],
  } as const;
  return loadVolume(layOutVolume('CT', placements, rules), {
    fetch: (k) => Promise.resolve(slice(k)),
    budget: Infinity,
  });
}

/** Small pictures that between them take every shader through its main ways. */
export async function testPatterns(): Promise<Record<TestPattern, () => Pattern>> {
  const flat = (frame: Frame, zoom: number, tints: Scene['tints'] = []): Pattern => {
    const subject = { frame, options: {}, tints };
    return { given: subject, reference: subject, zoom, tolerance: [1, 0] };
  };
  const grey = frameOf(
    Int16Array.from({ length: 60 ** 2 }, (_, i) => noise(i)),
    60,
    {
      // Neighbouring values differ widely in this table, so that one wrong bit shows.
      vois: [
        {
          kind: 'table',
          lut: {
            first: -32768,
            bits: 16,
            entries: Uint16Array.from({ length: 2 ** 16 }, (_, i) => noise(i)),
          },
        },
      ],
      shutter: { shapes: [{ kind: 'circle', x: 25, y: 32, radius: 30 }], value: 0.25 },
    },
  );
  const colour = frameOf(
    Uint8Array.from({ length: 3 * SIDE ** 2 }, (_, i) => noise(i)),
    SIDE,
    { kind: 'rgb', bitsStored: 8 },
  );

  const [signed, unsigned, pet] = [
    await ballVolume(Int16Array),
    await ballVolume(Uint16Array),
    await ballVolume(Float32Array),
  ];
  const made = (recipe: Recipe, index: number, levels = 2, volume = signed): Pattern => {
    const derivation = derivationOf(recipe);
    const frame = finish(derivation.draw(recipe, volume, index, 1));
    const reference = { frame, options: frame.kind === 'rgb' ? {} : { voi: WINDOW }, tints: [] };
    const given = {
      ...reference,
      frame: { ...derivation.blank!(recipe, volume, index), draft: true as const },
      derived: { recipe, index, volume },
    };
    // A point on the very edge of the voxels may fall to either side of it.
    return { given, reference, zoom: 1, tolerance: [levels, 0.01] };
  };
  const planes = planesThrough(NAME, signed.layout, orientationAcross([0.3, 1, 0.2]));
  const middle = planes.count >> 1;
  const rendering = { ...renderingOf(NAME, signed.layout, undefined), size: 40, spacing: 0.8 };
  return {
    grey: () => flat(grey, 1),
    reduced: () => flat({ ...grey, inverted: true }, 0.4),
    colour: () =>
      flat(colour, 2.5, [Uint8ClampedArray.from({ length: 4 * SIDE ** 2 }, (_, i) => noise(7 * i))]),
    plane: () => made(planes, middle),
    slab: () => made({ ...planes, slab: { mode: 'mean', thickness: 7 } }, middle, 2, unsigned),
    fusion() {
      const { given, reference, ...rest } = made(planes, middle, 4);
      const [cut, fusion] = [cutOf(placementAt(planes, middle))!, fusionOf(NAME)];
      const tint = fusionTint(finish(project(pet, cut.sheet, undefined)), pet, fusion);
      const clear = new Uint8ClampedArray(tint.length);
      return {
        ...rest,
        given: { ...given, tints: [clear], fused: { volume: pet, fusion, cut, tint: clear } },
        reference: { ...reference, tints: [tint] },
      };
    },
    mip: () => made(rendering, 4),
    rendering: () => made({ ...rendering, transfer: transferPresets('CT').Bone }, 4, 8),
  };
}
