import { expect, test } from 'vitest';
import { buildStacks } from './stacks';
import { AXIAL, instanceOf } from './testing/images';

/** Three slices for each set of attributes. */
function labelsOf(sets) {
  const instances = sets.flatMap((attributes, set) =>
    [0, 1, 2].map((z) =>
      instanceOf(`1.${set}.${z}`, {
        Modality: 'MR',
        InstanceNumber: set * 3 + z + 1,
        ImageOrientationPatient: AXIAL,
        ImagePositionPatient: [0, 0, z],
        ...attributes,
      }),
    ),
  );
  return buildStacks(instances).map(({ label }) => label);
}
const siemens = (value) => ({ 0x00190010: 'SIEMENS MR HEADER', 0x0019100c: { vr: 'IS', value } });
const ge = (value) => ({ 0x00430010: 'GEMS_PARM_01', 0x00431039: { vr: 'IS', value: [value, 8, 0, 0] } });

test.each([
  ['Siemens', [siemens(0), siemens(1000)]],
  ['GE', [ge(0), ge(1_000_001_000)]],
  [
    'a standard attribute in single precision',
    [{ DiffusionBValue: Math.fround(0.001) }, { DiffusionBValue: 1000 }],
  ],
])('the b-values of %s name their stacks', (_, sets) => expect(labelsOf(sets)).toEqual(['b 0', 'b 1000']));

test('phases that two attributes tell apart are numbered through', () => {
  const sets = [
    [1, 0],
    [2, 0],
    [2, 40],
  ].map(([AcquisitionNumber, TriggerTime]) => ({ AcquisitionNumber, TriggerTime }));
  expect(labelsOf(sets)).toEqual(['Phase 1', 'Phase 2', 'Phase 3']);
});
