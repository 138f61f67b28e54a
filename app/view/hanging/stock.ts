import type { Plane } from '../../imaging/geometry';
import { USUAL_FUSION } from '../../volume/fusion/fusion';
import { standardOrientations } from '../../volume/planes';
import { standardViews } from '../../volume/rendering/rendering';
import { unevenGrids } from '../grid';
import type { Look } from '../look';
import { withSteps, type Protocol, type Slot, type Step } from './protocol';

const step = (title: string, ...rows: Slot[][]): Step => ({
  title,
  grid: { rows: rows.length, columns: rows[0]!.length },
  slots: rows.flat(),
});

const protocol = (name: string, modalities: string[], steps: Step[], bodyParts: string[] = []): Protocol =>
  withSteps({ name, modalities, bodyParts }, steps);

/** The counterparts of slots that start the step, shown in the same way. Only the first must be there. */
const priorsOf = (slots: Slot[]): Slot[] =>
  slots.map(({ repeats, unseen: _unseen, plane: _plane, ...slot }, like) => ({
    ...slot,
    ...(repeats === undefined ? { prior: true, like } : { repeats: repeats + slots.length }),
    optional: like > 0,
  }));

const besidePrior = (title: string, slot: Slot): Step => step(title, [slot, ...priorsOf([slot])]);
const overPrior = (title: string, slots: Slot[]): Step => step(title, slots, priorsOf(slots));
const oneBesideTwo = (title: string, slots: Slot[]): Step => ({
  title,
  grid: unevenGrids['One beside two'],
  slots,
});

const inPlane = (plane: Plane): Look => ({ reformat: { orientation: standardOrientations[plane] } });
const threePlanes = (series: Slot, look: Look = {}): Slot[] => [
  { ...series, ...look, ...inPlane('Axial') },
  { repeats: 0, ...look, ...inPlane('Coronal') },
  { repeats: 0, ...look, ...inPlane('Sagittal') },
];

/** The series that earlier steps have left out, four at a time. */
function furtherSeries(slot: Slot, times: number): Step[] {
  const more = { ...slot, unseen: true, optional: true };
  return new Array<Step>(times).fill(step('Further series', [more, more], [more, more]));
}

const breast = (view: string): Slot[] =>
  ['R', 'L'].map((laterality) => ({ modality: 'MG', laterality, views: [view] }));
const fourViews = [...breast('CC'), ...breast('MLO')];
const eitherBreast = (view: string): Slot[] => breast(view).map((slot) => ({ ...slot, optional: true }));
const breastSteps: Step[] = [
  ...['CC', 'MLO'].map((view) => step(view, eitherBreast(view))),
  ...['CC', 'MLO'].map((view) => {
    const [right, left] = breast(view) as [Slot, Slot];
    return step(`${view} with prior`, [{ ...right, prior: true }, right, left, { ...left, prior: true }]);
  }),
  ...['CC', 'MLO'].map((view) => ({ ...step(`${view} at 1:1`, eitherBreast(view)), actualPixels: true })),
  ...furtherSeries({ modality: 'MG' }, 2),
];

const RADIOGRAPHS = ['CR', 'DX'];
const frontal: Slot = { views: ['PA', 'AP', ''] };
const lateral: Slot = { views: ['LL', 'RL', 'LAT', 'LATERAL'] };

const ct = (plane: Plane): Slot => ({ modality: 'CT', plane });
const ctPlanes = oneBesideTwo('Three planes', threePlanes(ct('Axial')));

/** `anatomy` is CT or MR, and `emission` PT or NM. */
function fusionProtocols(name: string, anatomy: string, emission: string): Protocol[] {
  const slices: Slot = { modality: anatomy, plane: 'Axial' };
  const fused: Look = { fusion: USUAL_FUSION };
  const uptake: Slot = { modality: emission, plane: 'Axial', invert: true };
  const mip: Look = { rendering: { orientation: standardViews.Front }, invert: true };
  const axial: Slot[] = [slices, { repeats: 0, ...fused }, uptake, { repeats: 2, ...mip }];
  const planes = threePlanes(slices, fused);
  const alone = [
    step('Axial', axial.slice(0, 2), axial.slice(2)),
    step('Fused planes', planes.slice(0, 2), [planes[2]!, { ...uptake, ...mip }]),
    ...['CT', 'MR'].map((modality) =>
      step(`Fused axial with prior ${modality}`, [
        { ...slices, ...fused },
        { prior: true, modality, plane: 'Axial' },
      ]),
    ),
  ];
  const compared = [
    overPrior('Axial with prior', axial),
    besidePrior('Fused axial with prior', { ...slices, ...fused }),
    besidePrior('Fused coronal with prior', { ...slices, ...fused, ...inPlane('Coronal') }),
    besidePrior('MIP with prior', { ...uptake, ...mip }),
  ];
  // Without the prior's own PET there is nothing to compare.
  compared[0]!.slots[6]!.optional = false;
  return [
    protocol(`${name} with prior`, [emission], [...compared, ...alone.slice(0, 2)]),
    protocol(name, [emission], alone),
  ];
}

const mr: Slot = { modality: 'MR' };
const diffusion: Slot[] = [
  { ...mr, sequence: 'DWI' },
  { ...mr, sequence: 'ADC' },
];
const mrSteps = furtherSeries(mr, 4);
const mrWithPrior = [overPrior('Diffusion with prior', diffusion), ...mrSteps];

const ultrasound: Slot = { modality: 'US', play: true };

/** The first that fits is used, so the more demanding come first. */
export const stockProtocols: readonly Protocol[] = [
  protocol('Mammography with prior', ['MG'], [overPrior('Overview', fourViews), ...breastSteps]),
  protocol('Mammography, four views', ['MG'], [step('Overview', fourViews), ...breastSteps]),
  protocol(
    'Mammography, two views',
    ['MG'],
    [
      step(
        'Overview',
        ['CC', 'MLO'].map((view) => ({ modality: 'MG', views: [view] })),
      ),
      ...breastSteps.slice(2),
    ],
  ),
  protocol(
    'Chest, two views with prior',
    RADIOGRAPHS,
    [
      step(
        'Overview',
        [frontal, { ...frontal, prior: true, like: 0 }],
        [lateral, { ...lateral, prior: true, like: 2 }],
      ),
      besidePrior('Frontal', frontal),
      besidePrior('Lateral', lateral),
    ],
    ['CHEST'],
  ),
  protocol(
    'Chest with prior',
    RADIOGRAPHS,
    [besidePrior('Frontal', frontal), step('Two views', [frontal, lateral])],
    ['CHEST'],
  ),
  protocol('Chest, two views', RADIOGRAPHS, [step('Two views', [frontal, lateral])], ['CHEST']),
  ...fusionProtocols('PET/CT', 'CT', 'PT'),
  ...fusionProtocols('PET/MR', 'MR', 'PT'),
  ...fusionProtocols('SPECT/CT', 'CT', 'NM'),
  protocol('PET beside CT', ['PT'], [step('Axial', [ct('Axial'), { modality: 'PT', plane: 'Axial' }])]),
  protocol('SPECT beside CT', ['NM'], [step('Axial', [ct('Axial'), { modality: 'NM', plane: 'Axial' }])]),
  protocol('Biplane', ['XA'], [step('Both planes', [{ biplane: 'A' }, { biplane: 'B', like: 0 }])]),
  protocol(
    'CT with prior',
    ['CT'],
    [
      besidePrior('Axial', ct('Axial')),
      besidePrior('Coronal', { ...ct('Axial'), ...inPlane('Coronal') }),
      besidePrior('Sagittal', { ...ct('Axial'), ...inPlane('Sagittal') }),
      ctPlanes,
    ],
  ),
  protocol(
    'CT in three planes',
    ['CT'],
    [oneBesideTwo('As acquired', [ct('Axial'), ct('Coronal'), ct('Sagittal')])],
  ),
  protocol('CT', ['CT'], [step('Axial', [ct('Axial')]), ctPlanes]),
  protocol('MR with prior', ['MR'], [overPrior('With prior', [mr, mr]), ...mrWithPrior]),
  protocol('MR, one series with prior', ['MR'], [besidePrior('With prior', mr), ...mrWithPrior]),
  protocol(
    'MR with diffusion',
    ['MR'],
    [step('Overview', [mr, { ...mr, optional: true }], diffusion), ...mrSteps],
  ),
  protocol('MR diffusion', ['MR'], [step('Diffusion', diffusion)]),
  protocol(
    'MR, four series',
    ['MR'],
    [step('Overview', [mr, mr], [mr, { ...mr, optional: true }]), ...mrSteps],
  ),
  protocol('MR, two series', ['MR'], [step('Overview', [mr, mr])]),
  protocol('MR', ['MR'], [step('Overview', [mr])]),
  protocol('Ultrasound', ['US'], [step('In order', [ultrasound]), ...furtherSeries(ultrasound, 16)]),
  protocol('NM, two stacks', ['NM'], [step('Overview', [{ modality: 'NM' }, { modality: 'NM' }])]),
];
