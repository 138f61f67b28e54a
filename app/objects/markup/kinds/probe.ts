import type { Point } from '../../../imaging/drawing';
import type { Frame } from '../../../imaging/frame';
import { probe as valueAt, unitOf } from '../../../imaging/values';
import { defineKind } from '../kind';
import { withUptake } from '../measure-pet';
import { EDITED, STILL_READING, suvNote } from '../measuring';
import type { Measurement } from '../quantities';

function measureProbe(frame: Frame, point: Point): Measurement {
  if (frame.edited) return { quantities: [], note: EDITED };
  const found = valueAt(frame, point);
  if (found.kind === 'outside') return { quantities: [], note: 'Outside the image' };
  if (frame.draft) return { quantities: [], note: STILL_READING };
  if (found.kind === 'colour')
    return {
      quantities: (['red', 'green', 'blue'] as const).map((name, i) => ({
        name,
        value: found.value[i]!,
        unit: '',
      })),
    };
  if (found.kind === 'unmapped') return { quantities: [], note: 'The file gives this pixel no value' };
  if (found.kind === 'padding') return { quantities: [], note: 'Outside the scanned field' };
  return { quantities: [{ name: 'value', value: found.value, unit: unitOf(frame) }], ...suvNote(frame) };
}

export const probe = defineKind({
  name: 'probe',
  label: 'Probe',
  tool: { id: 'probeTool', order: 60, key: 'P' },
  pointCount: 1,
  pet: 'optional',
  outline: ({ points }) => [{ kind: 'point', space: 'image', at: points[0]! }],
  measure({ frame, points, pet }) {
    const own = measureProbe(frame, points[0]!);
    return pet ? withUptake(own, points[0]!, pet) : own;
  },
  graphics: ({ points }) => [{ type: 'POINT', points }],
});
