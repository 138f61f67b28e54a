import { expect, test } from 'vitest';
import { hangBreast } from './breast';
import { choosePrior, hang, possiblePriors, protocolFrom } from './match';
import { Protocol } from './protocol';
import { stockProtocols } from './stock';

const planes = { axial: [1, 0, 0, 0, 1, 0], coronal: [1, 0, 0, 0, 0, -1], sagittal: [0, 1, 0, 0, 0, -1] };
const slices = (modality, description, plane = 'axial', more = {}) => ({
  modality,
  description,
  bodyPart: '',
  imageCount: 30,
  placement: { orientation: planes[plane], ...more },
});
const film = (modality, laterality, view, more = {}) => ({
  modality,
  description: `${laterality}${view}`,
  bodyPart: '',
  imageCount: 1,
  placement: { projection: { laterality, view, ...more } },
});
const study = (candidates, row = {}) => ({
  candidates,
  row: {
    modalities: [...new Set(candidates.map((one) => one.modality))],
    description: '',
    date: '20240601',
    time: '',
    ...row,
  },
});
function chosen(current, prior = undefined, protocols = stockProtocols) {
  const found = protocols.map((one) => hang(one, current, prior)).find(({ misfit }) => !misfit);
  return found && [found.protocol.name, ...found.filled.map((one) => one?.description)];
}

test('the stock protocols are valid', () => {
  for (const protocol of stockProtocols) expect(Protocol.safeParse(protocol).error).toBeUndefined();
});

test('CT passes over the localizer, and finds its counterpart in the prior', () => {
  const current = study([slices('CT', 'Scout', 'axial', { localizer: true }), slices('CT', 'Lung 1 mm')]);
  const prior = study([
    slices('CT', 'Lung 1 mm', 'coronal'),
    slices('CT', 'Soft 5 mm'),
    slices('CT', 'Lung 2 mm'),
  ]);
  expect(chosen(current)).toEqual(['CT', 'Lung 1 mm']);
  expect(chosen(current, prior)).toEqual(['CT with prior', 'Lung 1 mm', 'Lung 2 mm']);
});

test('MR takes as many viewports as it has series', () => {
  const series = ['T1', 'T2', 'FLAIR'].map((name) => slices('MR', name));
  expect(chosen(study(series))).toEqual(['MR, four series', 'T1', 'T2', 'FLAIR', undefined]);
  expect(chosen(study(series), study(['T2', 'T1'].map((name) => slices('MR', name))))).toEqual([
    'MR with prior',
    'T1',
    'T2',
    'T1',
    'T2',
  ]);
  expect(chosen(study(series.slice(0, 1)))).toBeUndefined();
});

test('a chest hangs beside its prior across CR and DX, and a knee does not', () => {
  const films = [film('DX', '', 'LL'), film('DX', '', 'PA')];
  const prior = study([film('CR', '', 'AP')]);
  expect(chosen(study(films, { description: 'XR Thorax' }), prior)).toEqual(['Chest with prior', 'PA', 'AP']);
  expect(chosen(study(films, { description: 'Knee' }), prior)).toBeUndefined();
});

test('mammograms hang by side and view, and a missing prior view stays empty', () => {
  const raw = { ...film('MG', 'R', 'CC', { forProcessing: true }), description: 'raw' };
  const four = [
    raw,
    film('MG', 'L', 'MLO'),
    film('MG', 'L', 'CC'),
    film('MG', 'R', 'MLO'),
    film('MG', 'R', 'CC'),
  ];
  expect(chosen(study(four))).toEqual(['Mammography, four views', 'RCC', 'LCC', 'RMLO', 'LMLO']);
  const prior = study([film('MG', 'L', 'MLO'), film('MG', 'R', 'CC')]);
  expect(chosen(study(four), prior).slice(5)).toEqual(['RCC', undefined, undefined, 'LMLO']);
});

test.each([
  ['R', ['P', 'L'], { rotation: 0, flip: false, wall: 'right' }],
  ['R', ['A', 'FL'], { rotation: 0, flip: true, wall: 'right' }],
  ['L', ['A', 'FR'], { rotation: 0, flip: false, wall: 'left' }],
  ['L', ['P', 'L'], { rotation: 180, flip: false, wall: 'left' }],
  ['R', ['L', 'A'], { rotation: 90, flip: false, wall: 'right' }],
  ['R', undefined, undefined],
])('a %s breast stored as %j', (laterality, patientOrientation, expected) => {
  expect(hangBreast({ projection: { laterality, patientOrientation } })).toEqual(expected);
});

test('only an earlier study of surely the same patient, modality and body part is a prior', () => {
  const current = study([slices('CT', '')], { description: 'CT chest', modalities: ['CT', 'SR'] });
  const other = (date, match = 'same', modalities = ['CT']) => ({
    match,
    study: { date, time: '', modalities },
  });
  const related = [
    other('20200101'),
    other('20240501', 'possible'),
    other('20250101'),
    other(''),
    other('20240101', 'same', ['MR', 'SR']),
    other('20230101'),
  ];
  expect(possiblePriors(current.row, related).map(({ date }) => date)).toEqual(['20230101', '20200101']);
  const [head, unknown, lung] = ['Brain', '', 'Lung'].map((description) => study([], { description }));
  expect(choosePrior(current, [head, unknown, lung])).toBe(lung);
  expect(choosePrior(current, [head])).toBeUndefined();
});

test('a saved arrangement hangs the next study of its kind', () => {
  const [t1, t2] = [slices('MR', 'T1 SE', 'sagittal'), slices('MR', 'T2 TSE')];
  const hung = [t2, undefined, t1, t2].map((candidate) => candidate && { candidate, prior: false });
  const saved = Protocol.parse(
    protocolFrom('Mine', study([t1, t2], { description: 'Knee' }), { rows: 2, columns: 2 }, hung),
  );
  const next = [slices('MR', 'PD'), slices('MR', 'T2 TSE fs'), slices('MR', 'T1', 'sagittal')];
  expect(chosen(study(next, { description: 'Left knee' }), undefined, [saved])).toEqual([
    'Mine',
    'T2 TSE fs',
    undefined,
    'T1',
    'T2 TSE fs',
  ]);
  expect(hang(saved, study(next, { description: 'Brain' }), undefined).misfit).toBe('other body part');
});
