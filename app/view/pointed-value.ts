import type { Frame } from '../imaging/frame';
import { probe, unitOf } from '../imaging/values';
import { formatQuantity } from '../objects/markup/labels';
import type { Fused } from '../volume/additions';
import { locate } from '../volume/cut';
import { uptakeScale } from '../volume/fusion/fusion';
import { voxelAt } from '../volume/voxels';
import type { Point } from './transform';

const withUnit = (value: number, unit: string): string => formatQuantity({ name: 'value', value, unit });

function ownValue(frame: Frame, point: Point): string {
  const found = probe(frame, point);
  if (found.kind === 'colour') return found.value.map((value, i) => `${'RGB'[i]} ${value}`).join('  ');
  if (found.kind !== 'value') return '';
  return unitOf(frame) ? withUnit(found.value, unitOf(frame)) : `Value ${withUnit(found.value, '')}`;
}

/** The pixel under a point, and the voxel of a fused PET. Empty where there is none, and on a draft. */
export function pointedValue(frame: Frame, fused: Fused | undefined, point: Point): string {
  if (frame.draft || probe(frame, point).kind === 'outside') return '';
  const values = [ownValue(frame, point)];
  // On a slab, the colour on show may come from any depth.
  if (fused && !fused.cut.slab) {
    const { factor, unit } = uptakeScale(fused.volume);
    const uptake = voxelAt(fused.volume, locate(fused.cut, point)) * factor;
    if (!Number.isNaN(uptake)) values.push(withUnit(uptake, unit));
  }
  return values.filter(Boolean).join(' · ');
}
