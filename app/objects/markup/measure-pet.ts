import type { Point } from '../../imaging/drawing';
import type { Frame } from '../../imaging/frame';
import { locate, type Cut } from '../../volume/cut';
import { emissionName, uptakeScale } from '../../volume/fusion/fusion';
import { uptakeIn } from '../../volume/fusion/uptake';
import type { Volume } from '../../volume/volume';
import { voxelAt } from '../../volume/voxels';
import type { Measurement, Quantity } from './quantities';

/** The PET that a markup reads, and where the markup's image lies in it. Or a sentence on why there is none. */
export type Pet = { volume: Volume; cut: Cut } | { missing: string };

const noteOf = (...texts: (string | false | undefined)[]): Pick<Measurement, 'note'> =>
  texts.some(Boolean) ? { note: texts.filter(Boolean).join('\n') } : {};

/** The radius is in the patient's own millimetres, whatever calibration was drawn on the image. */
export function measureSphere(points: readonly Point[], { scale }: Frame, pet: Pet | undefined): Measurement {
  if (!pet || 'missing' in pet || !scale)
    return {
      quantities: [],
      note: pet && 'missing' in pet ? pet.missing : 'It needs a PET, SPECT or fused image.',
    };
  const [centre, edge] = points as [Point, Point];
  const { volume, cut } = pet;
  const radius = Math.hypot(
    (edge[0] - centre[0]) * scale.columnSpacing,
    (edge[1] - centre[1]) * scale.rowSpacing,
  );
  const diameter: Quantity = { name: 'diameter', value: 2 * radius, unit: 'mm' };
  const name = emissionName(volume.like.modality);
  const uptake = uptakeIn(volume, locate(cut, centre), radius);
  if (!uptake) return { quantities: [diameter], note: `It holds no voxel of the ${name}.` };
  const { factor, unit, note } = uptakeScale(volume);
  const { max, mean, peak, size, clipped } = uptake;
  return {
    quantities: [
      { name: 'maximum', value: max * factor, unit },
      { name: 'mean', value: mean * factor, unit },
      ...(typeof peak === 'number' ? [{ name: 'peak', value: peak * factor, unit } as const] : []),
      { name: 'volume', value: size, unit: 'cm³' },
      diameter,
    ],
    ...noteOf(
      note,
      typeof peak === 'string' && `No peak: ${peak}`,
      clipped && `Partly outside the ${name}`,
      cut.slab && 'Centred in the middle of the slab',
      ...volume.notices,
    ),
  };
}

/** A probe's reading of its image, with that of the PET's voxel at the same point. */
export function withUptake(own: Measurement, point: Point, pet: Pet): Measurement {
  if ('missing' in pet) return { ...own, ...noteOf(own.note, pet.missing) };
  const { factor, unit, note } = uptakeScale(pet.volume);
  const name = emissionName(pet.volume.like.modality);
  const value = voxelAt(pet.volume, locate(pet.cut, point)) * factor;
  if (Number.isNaN(value)) return { ...own, ...noteOf(own.note, `Outside the ${name}`) };
  return {
    quantities: [...own.quantities, { name: 'uptake', value, unit }],
    emission: name,
    ...noteOf(own.note, note, pet.cut.slab && `${name} in the middle of the slab`, ...pet.volume.notices),
  };
}
