import type { Protocol, Slot } from './protocol';

function protocol(name: string, modalities: string[], rows: Slot[][], bodyParts: string[] = []): Protocol {
  return {
    name,
    modalities,
    bodyParts,
    grid: { rows: rows.length, columns: rows[0]!.length },
    slots: rows.flat(),
  };
}

const priorsOf = (slots: Slot[]): Slot[] =>
  slots.map(({ modality, views }, like) => ({ prior: true, like, modality, views, optional: like > 0 }));

const breast = (view: string, optional: boolean): Slot[] =>
  ['R', 'L'].map((laterality) => ({ modality: 'MG', laterality, views: [view], optional }));
const fourViews = [...breast('CC', false), ...breast('MLO', false)];

const RADIOGRAPHS = ['CR', 'DX'];
const frontal: Slot = { views: ['PA', 'AP', ''] };
const lateral: Slot = { views: ['LL', 'RL', 'LAT', 'LATERAL'] };

const ct = (plane: Slot['plane']): Slot => ({ modality: 'CT', plane });
const mr: Slot = { modality: 'MR' };

/** The first that fits is used, so the more demanding come first. */
export const stockProtocols: readonly Protocol[] = [
  protocol('Mammography with prior', ['MG'], [fourViews, priorsOf(fourViews)]),
  protocol('Mammography, four views', ['MG'], [fourViews]),
  protocol(
    'Chest, two views with prior',
    RADIOGRAPHS,
    [
      [frontal, { ...frontal, prior: true, like: 0 }],
      [lateral, { ...lateral, prior: true, like: 2 }],
    ],
    ['CHEST'],
  ),
  protocol('Chest with prior', RADIOGRAPHS, [[frontal, ...priorsOf([frontal])]], ['CHEST']),
  protocol('Chest, two views', RADIOGRAPHS, [[frontal, lateral]], ['CHEST']),
  protocol('PET and CT', ['PT'], [[ct('Axial'), { modality: 'PT', plane: 'Axial' }]]),
  protocol('SPECT and CT', ['NM'], [[ct('Axial'), { modality: 'NM', plane: 'Axial' }]]),
  protocol('Biplane', ['XA'], [[{ biplane: 'A' }, { biplane: 'B', like: 0 }]]),
  protocol('CT with prior', ['CT'], [[ct('Axial'), ...priorsOf([ct('Axial')])]]),
  protocol('CT in three planes', ['CT'], [[ct('Axial'), ct('Coronal'), ct('Sagittal')]]),
  protocol('CT', ['CT'], [[ct('Axial')]]),
  protocol('MR with prior', ['MR'], [[mr, mr], priorsOf([mr, mr])]),
  protocol('MR, one series with prior', ['MR'], [[mr, ...priorsOf([mr])]]),
  protocol(
    'MR, four series',
    ['MR'],
    [
      [mr, mr],
      [mr, { ...mr, optional: true }],
    ],
  ),
  protocol('MR, two series', ['MR'], [[mr, mr]]),
  protocol('NM, two stacks', ['NM'], [[{ modality: 'NM' }, { modality: 'NM' }]]),
];
