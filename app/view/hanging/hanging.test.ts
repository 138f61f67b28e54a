import { expect, test } from 'vitest';
import { hangBreast } from './breast';
import { transformOf } from '../transform';
import { fillSteps, hang, isShown } from './match';
import { cameraForPart, partsFor } from './parts';
import { choosePrior, possiblePriors } from './priors';
import { Protocol } from './protocol';
import { protocolFrom, stepFrom } from './record';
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
  const found = protocols
    .map((one) => hang(one, current, [prior ?? []].flat()))
    .find(({ misfit }) => !misfit);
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
  expect(chosen(study(series))).toEqual(['MR, four series', 'T2', 'FLAIR', 'T1', undefined]);
  const prior = study(['t1_se', 'Ax T2 FLAIR', 't2_tse'].map((name) => slices('MR', name)));
  expect(chosen(study(series), prior)).toEqual(['MR with prior', 'T2', 'FLAIR', 't2_tse', 'Ax T2 FLAIR']);
  expect(chosen(study(series.slice(0, 1)))).toEqual(['MR', 'T1']);
});

test('a subtraction stands in for no scan, and hangs among the further series', () => {
  const less = (name) => slices('MR', name, 'axial', { change: 'studies' });
  const [scan, other] = [slices('MR', 'Liver'), slices('MR', 'Portal')];
  expect(chosen(study([less('Less Liver'), scan]))).toEqual(['MR', 'Liver']);
  expect(chosen(study([scan, other]), study([{ ...scan }, less('Less Portal')]))).toEqual([
    'MR with prior',
    'Liver',
    'Portal',
    'Liver',
    undefined,
  ]);
  expect(
    titlesOf('MR, one series with prior', study([scan, less('Less Liver')]), [study([{ ...scan }])]),
  ).toHaveLength(2);
});

const titlesOf = (name, current, priors = []) =>
  fillSteps(
    stockProtocols.find((one) => one.name === name),
    current,
    priors,
  )
    .filter(isShown)
    .map(({ title, filled }) => [title, ...filled.map((one) => one?.description)]);

test('MR hangs by sequence, with b 1000 and ADC, no localizer, and the rest in further steps', () => {
  const diffusion = [0, 500, 1000, 2000].map((bValue, i) => ({
    ...slices('MR', `ep2d b${bValue}`, 'axial', { bValue }),
    axis: { key: 'dwi', phase: i + 1 },
  }));
  const names = [
    '3-Plane Localizer',
    'AAHead_Scout',
    'ep2d_diff_ADC',
    'T1 SE +C',
    'T1 SE',
    'T2 cor',
    'T2 ax',
    'eADC',
  ];
  const current = study([...names.map((name) => slices('MR', name)), ...diffusion]);
  expect(titlesOf(chosen(current)[0], current)).toEqual([
    ['Overview', 'T2 cor', 'T1 SE', 'ep2d b1000', 'ep2d_diff_ADC'],
    ['Further series', 'T2 ax', 'T1 SE +C', 'eADC', undefined],
  ]);
  expect(chosen(study(diffusion))).toEqual(['MR', 'ep2d b1000']);
  expect(chosen(study([diffusion[0], diffusion[3]]))).toEqual(['MR', 'ep2d b2000']);
});

test('a PET/CT is set against the last PET/CT, past a later CT, with its corrected PET', () => {
  const petCt = (date) =>
    study([slices('CT', `CT ${date}`), slices('PT', 'PET NAC'), slices('PT', `PET ${date}`)]);
  const row = (date) => [`CT ${date}`, `CT ${date}`, `PET ${date}`, `PET ${date}`];
  const ct = study([slices('CT', 'Plain')]);
  expect(chosen(petCt('now'), [ct, petCt('then')])).toEqual([
    'PET/CT with prior',
    ...row('now'),
    ...row('then'),
  ]);
  expect(chosen(petCt('now'), ct)).toEqual(['PET/CT', ...row('now')]);
  expect(titlesOf('PET/CT', petCt('now'), [ct]).at(-1)).toEqual([
    'Fused axial with prior CT',
    'CT now',
    'Plain',
  ]);
  const unfusable = study(petCt('now').candidates.map((one) => ({ ...one, allows: (look) => !look.fusion })));
  expect(chosen(unfusable)).toEqual(['PET beside CT', 'CT now', 'PET now']);
});

test('mammography steps through each view, its prior and 1:1', () => {
  const four = () => study(['CC', 'MLO'].flatMap((view) => ['R', 'L'].map((side) => film('MG', side, view))));
  expect(titlesOf('Mammography with prior', four(), [four()]).slice(1)).toEqual([
    ['CC', 'RCC', 'LCC'],
    ['MLO', 'RMLO', 'LMLO'],
    ['CC with prior', 'RCC', 'RCC', 'LCC', 'LCC'],
    ['MLO with prior', 'RMLO', 'RMLO', 'LMLO', 'LMLO'],
    ['CC at 1:1', 'RCC', 'LCC'],
    ['MLO at 1:1', 'RMLO', 'LMLO'],
  ]);
});

test.each([
  [{ columns: 3328, rows: 4096, rotation: 0, flip: true }, 'right', [1800, 2100], [2, 3]],
  [{ columns: 2000, rows: 2400, rotation: 0, flip: false }, 'left', [1100, 1300], [2, 2]],
  [{ columns: 2294, rows: 1914, rotation: 90, flip: true }, 'left', [830, 950], [3, 3]],
  [{ columns: 500, rows: 600, rotation: 180, flip: false }, 'right', [830, 950], [1, 1]],
])('the 1:1 parts of %j show every pixel', (image, edge, [width, height], expected) => {
  const parts = partsFor([image], [width, height]);
  expect(parts).toEqual(expected);
  const transforms = Array.from({ length: parts[0] * parts[1] }, (_, n) =>
    transformOf({ ...image, aspectRatio: 1 }, cameraForPart(image, edge, [width, height], parts, n), {
      width,
      height,
    }),
  );
  expect(transforms.map(({ scale }) => scale)).toEqual(transforms.map(() => [1, 1]));
  const spread = (length) => Array.from({ length: 41 }, (_, i) => 0.5 + (i * (length - 1)) / 40);
  const isSeen = ([x, y]) => x >= 0 && x <= width && y >= 0 && y <= height;
  const unseen = spread(image.columns)
    .flatMap((x) => spread(image.rows).map((y) => [x, y]))
    .filter((point) => !transforms.some(({ toCanvas }) => isSeen(toCanvas(point))));
  expect(unseen).toEqual([]);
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

test('only an earlier study of surely the same patient and body part is a prior, and its own modality comes first', () => {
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
  expect(possiblePriors(current.row, related).map(({ date }) => date)).toEqual([
    '20230101',
    '20200101',
    '20240101',
  ]);
  const [head, unknown, lung] = ['Brain', '', 'Lung'].map((description) => study([], { description }));
  expect(choosePrior(current, [head, unknown, lung])).toBe(lung);
  expect(choosePrior(current, [head])).toBeUndefined();
});

test('a saved arrangement hangs the next study of its kind', () => {
  const [t1, t2] = [slices('MR', 'T1 SE', 'sagittal'), slices('MR', 'T2 TSE')];
  const hung = [t2, undefined, t1, t2].map((candidate) => candidate && { candidate, prior: false });
  const saved = Protocol.parse(
    protocolFrom('Mine', study([t1, t2], { description: 'Knee' }), stepFrom({ rows: 2, columns: 2 }, hung)),
  );
  const next = [slices('MR', 'PD'), slices('MR', 'T2 TSE fs'), slices('MR', 'T1', 'sagittal')];
  expect(chosen(study(next, { description: 'Left knee' }), undefined, [saved])).toEqual([
    'Mine',
    'T2 TSE fs',
    undefined,
    'T1',
    'T2 TSE fs',
  ]);
  expect(hang(saved, study(next, { description: 'Brain' }), []).misfit).toBe('other body part');
});
