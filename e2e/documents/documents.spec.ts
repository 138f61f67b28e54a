import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseFile } from '#app/dicom/parse-file';
import { encodeFile } from '#app/dicom/write-file';
import { readSelection } from '#app/objects/key-objects/selection';
import { readWaveforms } from '#app/objects/waveform/read';
import { ctSlice, range, writeObjects } from '../support/objects.ts';
import { viewboxJson } from '../support/viewbox.ts';
import { answerOpenDialog, expect, readViewport, test, viewportOf } from '../support/window.ts';
import { command, drag, worklistRow } from '../window/screen.ts';
import { code, dumpReport, errorsIn, pdfOf, waveformGroup } from './support.ts';

const ROOT = '1.2.840.10008.5.1.4.1.1';
const FINDINGS = /^A small mass\.\nLength: [\d.]+ mm \(series 1, image 2\)\nElse clear\.$/;
const slice = (n, overrides = {}) =>
  ctSlice(n, { value: 40 * n, WindowCenter: 128, WindowWidth: 256, ...overrides });
const prior = slice(5, { study: 2, StudyDate: '20230101', StudyDescription: 'Earlier' });

const IDENTITY = /^(Patient(Name|ID|BirthDate|Sex)|Study(Date|Description)|(Study|Series|SOP)InstanceUID)$/;

function objectOf(series, suffix, description, attributes) {
  const identity = Object.entries(ctSlice(1, { series })).filter(([keyword]) => IDENTITY.test(keyword));
  return {
    ...Object.fromEntries(identity),
    SOPClassUID: ROOT + suffix,
    Modality: 'OT',
    SeriesNumber: series,
    SeriesDescription: description,
    ...attributes,
  };
}

const button = (within, name) => within.getByRole('button', { name, exact: typeof name === 'string' });
const documentsOf = (page) => page.getByRole('region', { name: 'Reports and documents' });
const keysOf = (page) => page.getByRole('region', { name: 'Key images' });
const greyOf = async (page) => (await readViewport(page)).onImage(0.02, 0.5)[0];

async function showSidePanel(page) {
  await readViewport(page);
  if (!(await documentsOf(page).isVisible())) await button(page, 'Side panel').click();
}

async function stored(library, suffix) {
  const all = await viewboxJson(library, 'list', '--level', 'instance');
  return all
    .filter(({ SOPClassUID }) => SOPClassUID === ROOT + suffix)
    .map(({ path }) => ({ path, dataSet: parseFile(readFileSync(path)).dataSet }));
}

/** Imports three slices and `objects`, with any files already in `files/`, and opens their study. */
async function openWith({ launch, folder }, objects, options = {}) {
  const [files, library] = [join(folder, 'files'), join(folder, 'library')];
  writeObjects(files, [...range(3).map((n) => slice(n)), ...objects]);
  await command(library, 'import', files);
  const settings = { reader: { name: 'Reader^Rae', institution: 'Clinic' } };
  const { app, page } = await launch({ library, settings, ...options });
  await worklistRow(page, 'Head').dblclick();
  await showSidePanel(page);
  return {
    app,
    page,
    library,
    documents: documentsOf(page),
    keys: keysOf(page),
    mark: viewportOf(page).locator('.key-mark'),
  };
}

/** Has dciodvfy and dsrdump judge the objects of a class, of which there must be some. */
async function expectValid(library, suffix) {
  const objects = await stored(library, suffix);
  expect(objects, suffix).not.toEqual([]);
  for (const { path } of objects) {
    expect(await errorsIn(path), suffix).toEqual([]);
    if (suffix.startsWith('.88')) expect(await dumpReport(path)).toContain('Reader^Rae');
  }
}

async function markSecondImage(page) {
  await page.keyboard.press('ArrowDown');
  await expect.poll(() => greyOf(page)).toBe(80);
  await page.keyboard.press('k');
  await expect(viewportOf(page).locator('.key-mark')).toHaveText('Key image');
}

async function draftFindings(page) {
  await page.keyboard.press('l');
  await drag(page, 'left', 100, 0);
  await page.keyboard.press('F2');
  await expect(page.getByLabel('Findings')).toBeFocused();
  await page.keyboard.type('A small mass.');
  await button(page, 'Insert measurements').click();
  await expect(page.getByLabel('Findings')).toHaveValue(/Length/);
  await page.keyboard.type('Else clear.');
  await expect(page.getByLabel('Findings')).toHaveValue(FINDINGS);
}

test('the attributes of an image are searched', async ({ launch, folder }) => {
  const { page } = await openWith({ launch, folder }, []);
  await page.keyboard.press('Control+i');
  await page.getByLabel('Search the attributes').fill('0028,1050');
  await expect(page.getByRole('treeitem')).toHaveText(['(0028,1050)Window CenterDS128']);
  await button(page.getByRole('dialog'), 'Close').click();
});

test('an object with no view of its own shows its attributes, however many', async ({ launch, folder }) => {
  const plan = objectOf(5, '.481.5', 'Plan', {
    BeamSequence: range(20_000).map((n) => ({ BeamName: `beam ${n}.` })),
  });
  const { page } = await openWith({ launch, folder }, [plan]);
  await button(documentsOf(page), /^Plan/).click();
  await expect(page.getByText('Viewbox has no view for this kind of object.')).toBeVisible();
  await page.getByRole('treeitem', { name: /Beam Sequence/ }).click();
  await expect(page.getByRole('treeitem', { name: 'Item 1', exact: true })).toBeVisible();
  expect(await page.getByRole('treeitem').count()).toBeLessThan(100);
  await page.getByLabel('Search the attributes').fill('BEAM 19999.');
  await expect(page.getByRole('treeitem').last()).toHaveText('(300A,00C2)Beam NameLObeam 19999.');
});

test('an ECG is drawn to scale', async ({ launch, folder }) => {
  const beat = range(1000, 0).map((i) => (i === 200 ? 300 : 0));
  const ecg = objectOf(4, '.9.1.2', 'Resting ECG', { WaveformSequence: [waveformGroup(500, [beat, beat])] });
  const { page } = await openWith({ launch, folder }, [ecg]);
  await button(documentsOf(page), /^Resting ECG/).click();
  const sizeOf = (part) =>
    page
      .locator(part)
      .first()
      .evaluate((path) => [path.getBBox().width, path.getBBox().height]);
  await expect(page.locator('.paper text')).toHaveText(['I', 'II']);
  expect(await sizeOf('.paper-trace')).toEqual([expect.closeTo(49.95), 15]);
  await page.getByLabel('Paper speed').selectOption('50');
  await page.getByLabel('Gain').selectOption('20');
  expect(await sizeOf('.paper-trace')).toEqual([expect.closeTo(99.9), 30]);
  expect((await sizeOf('.paper-pulse'))[1]).toBe(20);
});

test('videos play, or say why not', async ({ launch, folder }) => {
  const files = join(folder, 'files');
  mkdirSync(files);
  const streams = [
    ['MP4', 102, readFileSync(join(import.meta.dirname, 'red.mp4'))],
    ['Transport stream', 102, readFileSync(join(import.meta.dirname, 'red.m2t'))],
    ['Damaged clip', 102, new TextEncoder().encode('....ftypisom....')],
    ['Old clip', 100, Uint8Array.of(0, 0, 1, 0xba)],
  ];
  for (const [i, [name, syntax, bytes]] of streams.entries()) {
    const video = objectOf(6 + i, '.77.1.1.1', name, {
      Rows: 32,
      Columns: 32,
      NumberOfFrames: 5,
      BitsAllocated: 8,
      PixelData: { fragments: [bytes] },
    });
    writeFileSync(join(files, `video-${i}.dcm`), encodeFile(video, `1.2.840.10008.1.2.4.${syntax}`));
  }
  const { app, page } = await openWith({ launch, folder }, []);
  const show = (name) =>
    page
      .getByRole('button', { name: new RegExp(name) })
      .first()
      .click();
  for (const name of ['MP4', 'Transport stream']) {
    await show('Old clip');
    await expect(page.getByText('does not decode MPEG-2')).toBeVisible();
    await show(name);
    const colour = () =>
      page.locator('video').evaluate(async (video) => {
        if (video.readyState < 2) return [];
        await video.play();
        const context = new OffscreenCanvas(32, 32).getContext('2d');
        context.drawImage(video, 0, 0);
        return [...context.getImageData(16, 16, 1, 1).data].map((value) => Math.round(value / 255));
      });
    await expect.poll(colour).toEqual([1, 0, 0, 1]);
  }
  await show('Damaged clip');
  await expect(page.getByText('is damaged, or this build')).toBeVisible();
  await show('Old clip');
  await expect(page.getByText('does not decode MPEG-2')).toBeVisible();
  await app.evaluate(({ shell }) => void (shell.openPath = async (path) => ((globalThis.played = path), '')));
  await button(page, 'Open in the system’s player').click();
  await expect.poll(() => app.evaluate(() => globalThis.played ?? '')).toMatch(/\.mpg$/);
  expect([...readFileSync(await app.evaluate(() => globalThis.played))]).toEqual([0, 0, 1, 0xba]);
});

test('a report stays text, and its links open images with their states', async ({ launch, folder }) => {
  const item = (name, attributes) => ({
    RelationshipType: 'CONTAINS',
    ConceptNameCodeSequence: code(name),
    ...attributes,
  });
  const sop = (suffix, uid, rest = {}) => [
    { ReferencedSOPClassUID: ROOT + suffix, ReferencedSOPInstanceUID: uid, ...rest },
  ];
  const link = (name, uid, rest) =>
    item(name, { ValueType: 'IMAGE', ReferencedSOPSequence: sop('.2', uid, rest) });
  const { page } = await openWith({ launch, folder }, [
    objectOf(2, '.88.33', 'SR', {
      ValueType: 'CONTAINER',
      ConceptNameCodeSequence: code('Outside report'),
      ContentSequence: [
        item('Finding', {
          ValueType: 'TEXT',
          TextValue: '<img src=x> is text',
          ContentSequence: [{ RelationshipType: 'INFERRED FROM', ReferencedContentItemIdentifier: [1, 1] }],
        }),
        link('Plain', '2.25.1.1.3'),
        link('Inverted', '2.25.1.1.2', { ReferencedSOPSequence: sop('.11.1', '2.25.1.3.1') }),
        link('Lost', '2.25.404'),
        ...range(3000).map((n) => item('Row', { ValueType: 'TEXT', TextValue: `row ${n}` })),
      ],
    }),
    objectOf(3, '.11.1', 'State', {
      ReferencedSeriesSequence: [
        { SeriesInstanceUID: '2.25.1.1', ReferencedImageSequence: sop('.2', '2.25.1.1.2') },
      ],
      SoftcopyVOILUTSequence: [{ WindowCenter: 128, WindowWidth: 256 }],
      PresentationLUTShape: 'INVERSE',
    }),
  ]);
  await button(documentsOf(page), /^Outside report/).click();
  const report = page.locator('.report');
  await expect(report).toContainText('Inferred from: Finding: <img src=x> is text');
  await expect(report).toContainText('Lost: CT Image: not found here');
  await report.locator('.banner button').click();
  await expect(report).toContainText('row 3000');
  await report.locator('button', { hasText: 'image 3' }).click();
  await expect.poll(() => greyOf(page)).toBe(120);
  await report.locator('button', { hasText: 'image 2, with its presentation state' }).click();
  await expect.poll(() => greyOf(page)).toBe(255 - 80);
});

test('drafts of a report and of key images outlast the page', async ({ launch, folder }) => {
  const { page, library, mark } = await openWith({ launch, folder }, []);
  await markSecondImage(page);
  await draftFindings(page);
  await stored(library, '.2');
  await page.reload();
  await showSidePanel(page);
  await page.keyboard.press('F2');
  await expect(page.getByLabel('Findings')).toHaveValue(FINDINGS);
  await expect(mark).toHaveText('Key image');
});

test('a snapshot resumes its view', async ({ launch, folder }) => {
  const { page, library, mark } = await openWith({ launch, folder }, []);
  await markSecondImage(page);
  await page.keyboard.press('i');
  await expect.poll(() => greyOf(page)).toBe(255 - 80);
  await page.keyboard.press('Shift+K');
  await expect(page.getByText('Saved the snapshot').first()).toBeVisible();
  await page.keyboard.press('i');
  await page.keyboard.press('ArrowDown');
  await expect.poll(() => greyOf(page)).toBe(120);
  await expect(mark).toBeHidden();
  await button(page, /Snapshot/).click();
  await button(page, 'Resume this view').click();
  await expect(viewportOf(page).getByText('Image 2 of 3', { exact: true })).toBeVisible();
  expect(await greyOf(page)).toBe(255 - 80);
  const [{ dataSet }] = await stored(library, '.7');
  expect(dataSet.bytes('PixelData')).toContain(255 - 80);
  await expectValid(library, '.7');
});

test('a selection spans a prior, and editing supersedes it', async ({ launch, folder }) => {
  const { page, library, keys, mark } = await openWith({ launch, folder }, [prior]);
  await markSecondImage(page);
  await page
    .getByRole('region', { name: /^Prior/ })
    .locator('.thumbnail')
    .click();
  await expect.poll(() => greyOf(page)).toBe(200);
  await page.keyboard.press('k');
  await keys.getByLabel('Title').selectOption('Best In Set');
  await keys.getByLabel('Best in').selectOption('Series');
  await keys.getByLabel('Description').fill('It grew');
  await button(keys, 'Save selection').click();
  await expect(mark).toHaveText('Best In Set');
  await button(keys, /^Best In Set: Series/).click();
  await button(keys, 'Edit').click();
  await button(keys, 'Remove the mark').last().click();
  await keys.getByLabel('Title').selectOption('A title of your own…');
  await keys.getByLabel('Your title').fill('Monday round');
  await button(keys, 'Save selection').click();
  await expect(button(keys, /Best In Set.*Superseded/)).toBeVisible();
  await expect(mark).toBeHidden();
  await button(keys, /^Monday round/).click();
  await button(keys, 'Series 1, image 2').first().click();
  await expect(mark).toHaveText('Monday round');
  const saved = (await stored(library, '.88.59')).map(({ dataSet }) => {
    const { title, references, supersedes } = readSelection(dataSet);
    return [dataSet.string('StudyInstanceUID'), title.meaning, references.length, supersedes.length].join();
  });
  expect(saved.sort()).toEqual([
    '2.25.1,Best In Set,2,0',
    '2.25.1,Monday round,1,2',
    '2.25.2,Best In Set,2,0',
    '2.25.2,Monday round,1,2',
  ]);
  await expectValid(library, '.88.59');
});

test('measurements are saved as a structured report', async ({ launch, folder }) => {
  const { page, library, documents } = await openWith({ launch, folder }, []);
  await page.keyboard.press('l');
  await drag(page, 'left', 100, 0);
  const report = page.locator('.report');
  await button(documents, 'Save measurements as a structured report').click();
  await button(documents, /^Imaging Measurement Report/).click();
  await expect(report).toContainText(/Length: [\d.]+ mm/);
  await expectValid(library, '.88.33');
});

test('a PDF is attached and read', async ({ launch, folder }) => {
  const { app, page, library, documents } = await openWith({ launch, folder }, []);
  writeFileSync(join(folder, 'letter.pdf'), pdfOf(['First page', 'Second page']));
  await answerOpenDialog(app, [join(folder, 'letter.pdf')]);
  await button(documents, 'Attach a PDF…').click();
  await button(page.getByRole('dialog'), 'Attach').click();
  const first = page.getByRole('group', { name: 'Page 1' });
  await expect(first).toHaveText('First page');
  const { corner, ink } = await first.locator('canvas').evaluate((canvas) => {
    const read = (...box) => [...canvas.getContext('2d').getImageData(...box).data];
    return {
      corner: read(5, canvas.height - 5, 1, 1),
      ink: read(0, Math.round(canvas.height * 0.11), canvas.width, 1).includes(0),
    };
  });
  expect({ corner, ink }).toEqual({ corner: [255, 0, 0, 255], ink: true });
  const { width } = await first.boundingBox();
  await button(page, 'Larger').click();
  expect((await first.boundingBox()).width).toBeCloseTo(width * 1.25, 0);
  await button(page, 'Next page').click();
  await expect(page.getByText('Page 2 of 2')).toBeVisible();
  await expect(page.getByText('Second page')).toBeInViewport();
  await expectValid(library, '.104.1');
});

test('the microphone opens for a voice comment only', async ({ launch, folder }) => {
  const switches = ['--use-fake-device-for-media-stream'];
  const { page, library, documents } = await openWith({ launch, folder }, [], { switches });
  const ask = (wanted) =>
    page.evaluate(
      (constraints) =>
        navigator.mediaDevices.getUserMedia(constraints).then(
          () => 'given',
          ({ name }) => name,
        ),
      wanted,
    );
  expect(await ask({ audio: true })).toBe('NotAllowedError');
  await button(documents, 'Record a voice comment').click();
  await expect(page.getByText(/Recording (?!0:0[01])/)).toBeVisible();
  expect([await ask({ audio: true }), await ask({ video: true })]).toEqual([
    'NotAllowedError',
    'NotAllowedError',
  ]);
  await button(page, /^Series 1, CT/)
    .first()
    .click();
  await page.keyboard.press('Shift+F');
  await expect(documents).toBeHidden();
  await button(page, 'Stop and save').click();
  await page.keyboard.press('Shift+F');
  await button(documents, /^Voice comment/).click();
  const [{ dataSet }] = await stored(library, '.9.4.1');
  const [{ frequency, sampleCount, channels }] = readWaveforms(dataSet);
  expect([frequency, dataSet.item('WaveformSequence').string('WaveformSampleInterpretation')]).toEqual([
    8000,
    'MB',
  ]);
  expect(range(sampleCount, 0).some((i) => Math.abs(channels[0].level(i)) > 0.01)).toBe(true);
  await expect
    .poll(() => page.locator('audio').evaluate((audio) => audio.duration))
    .toBeCloseTo(sampleCount / 8000, 1);
  await expectValid(library, '.9.4.1');
});
