import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseFile } from '#app/dicom/parse-file';
import { startRis } from '../orders/ris.ts';
import { order, sendHl7 } from '../support/mllp.ts';
import { ctSlice, range, writeObjects } from '../support/objects.ts';
import { freePort, isListening, runTool } from '../support/peers.ts';
import { viewboxJson } from '../support/viewbox.ts';
import { expect, readViewport, test, viewportOf } from '../support/window.ts';
import { dragMouse } from '../volume/support.ts';
import { command, worklistRow } from '../window/screen.ts';
import { code, errorsIn } from './support.ts';

const reader = { name: 'Reader^Rae', institution: 'Clinic' };
const slice = (n, more = {}) => ctSlice(n, { size: 100, WindowCenter: 100, WindowWidth: 200, ...more });
const button = (within, name) => within.getByRole('button', { name, exact: true });
const editorOf = (page) => page.getByRole('region', { name: 'Report', exact: true });
const field = (page, name) => editorOf(page).getByRole('textbox', { name, exact: true });
const statusOf = (page) => editorOf(page).locator('header').getByRole('status');

async function start({ launch, folder }, objects, settings) {
  const library = join(folder, 'library');
  await command(library, 'import', ...writeObjects(join(folder, 'files'), objects));
  return launch({ library, settings });
}

async function open(page, text) {
  await page.getByRole('tab', { name: 'Worklist' }).click();
  await worklistRow(page, text).dblclick();
  await readViewport(page, 1);
}

async function reportsIn(library) {
  const all = await viewboxJson(library, 'list', '--level', 'instance');
  return all
    .filter(({ Modality }) => Modality === 'SR')
    .map(({ path }) => ({ path, dataSet: parseFile(readFileSync(path)).dataSet }))
    .sort((a, b) => a.dataSet.number('SeriesNumber') - b.dataSet.number('SeriesNumber'));
}

/** Draws two callipers across each other, in millimetres, and names the first. */
async function measureMass(page, n, long, short) {
  await readViewport(page, n);
  const { x, y, width, height } = await viewportOf(page, n).locator('.stage').boundingBox();
  const unit = Math.min(width, height) / 100;
  const at = (dx, dy) => [x + width / 2 + dx * unit, y + height / 2 + dy * unit];
  await page.keyboard.press('l');
  await dragMouse(page, at(-long / 2, 0), at(long / 2, 0));
  await dragMouse(page, at(-5, -short / 2), at(-5, short / 2));
  await page.keyboard.press('w');
  await page.mouse.dblclick(...at(long / 4, 0));
  await page.getByRole('textbox', { name: 'Text' }).fill('Left thigh mass');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('dialog')).toBeHidden();
}

test('a report goes from template to preliminary, final, addendum, PDF and RIS', async ({
  launch,
  folder,
}) => {
  const ris = await startRis();
  try {
    const patient = { PatientName: 'Ørsted^<b>Åse', ReasonForStudy: 'Sarcoma, follow-up' };
    const objects = [
      ...range(3).map((n) => slice(n, patient)),
      slice(1, { ...patient, study: 2, StudyDate: '20230301', StudyDescription: 'CT thigh' }),
    ];
    const hl7 = { risHost: '127.0.0.1', risPort: ris.port };
    const { app, page, library } = await start({ launch, folder }, objects, { reader, hl7 });
    await open(page, 'Head');
    await measureMass(page, 2, 35, 28);
    await measureMass(page, 1, 42, 31);
    await page.keyboard.press('ArrowDown');
    await expect(viewportOf(page, 1)).toContainText('Image 2 of 3');
    await page.keyboard.press('i');
    await expect(viewportOf(page, 1)).toContainText('Inverted');
    await page.keyboard.press('k');

    await page.keyboard.press('F2');
    await expect(field(page, 'Findings')).toBeFocused();
    await expect(field(page, 'Indication')).toHaveValue('Sarcoma, follow-up');
    await expect(field(page, 'Comparison')).toHaveValue('CT thigh of 2023-03-01.');
    await expect(statusOf(page)).toHaveText('New report');
    await expect(button(page, 'Discard')).toBeHidden();

    await page.keyboard.press('F3');
    await page.keyboard.type('ct chest\n');
    await page.keyboard.type('None.');
    await page.keyboard.press('Control+Shift+M');
    const line = 'Left thigh mass: 42 × 31 mm (series 1, image 1), previously 35 × 28 mm on 2023-03-01';
    await expect
      .poll(() => field(page, 'Findings').inputValue())
      .toContain(`Contrast: None.\n${line}\nLungs`);
    await page.keyboard.press('Control+Shift+Enter');
    await expect(editorOf(page).getByRole('alert')).toContainText('Fill in or delete each ***');
    await page.keyboard.press('Shift+Tab');
    await page.keyboard.press('Tab');
    await page.keyboard.type('.limited motion');
    await expect(field(page, 'Impression')).toHaveValue('Assessment is limited by motion.');

    await button(page, 'Save as preliminary').click();
    await expect(statusOf(page)).toHaveText('Preliminary');
    await field(page, 'Impression').fill('The mass has grown.');
    await page.keyboard.press('Control+Shift+Enter');
    await page.keyboard.press('Control+Shift+Enter');
    await expect(statusOf(page)).toHaveText('Final');
    const [preliminary, final, ...more] = await reportsIn(library);
    expect([
      preliminary.dataSet.string('PreliminaryFlag'),
      final.dataSet.string('VerificationFlag'),
      more,
    ]).toEqual(['PRELIMINARY', 'VERIFIED', []]);
    const signedBytes = readFileSync(final.path);

    await field(page, 'Addendum').fill('Discussed with Dr <i>Ng</i>.');
    await button(page, 'Sign the addendum').click();
    await expect(editorOf(page).locator('.prose-text')).toHaveText([/has grown/, /Discussed with Dr <i>Ng/]);
    expect(readFileSync(final.path)).toEqual(signedBytes);
    for (const { path } of await reportsIn(library)) expect(await errorsIn(path)).toEqual([]);

    const pdf = join(folder, 'report.pdf');
    await app.evaluate(
      ({ dialog }, filePath) => void (dialog.showSaveDialog = async () => ({ canceled: false, filePath })),
      pdf,
    );
    await button(editorOf(page), 'Save as PDF…').click();
    await expect(page.locator('.toasts')).toContainText('Saved the PDF.');
    const text = (await runTool('pdftotext', '-layout', pdf, '-')).output.replace(/\s+/g, ' ');
    for (const words of [
      line,
      'Sarcoma, follow-up',
      'Signed by Reader, Rae, Clinic',
      'Dr <i>Ng</i>.',
      'Series 1, image 2',
    ])
      expect(text).toContain(words);
    expect(text).toMatch(/Ørsted, <b>Åse · A-1 · 2024-01-31 · Final, with an addendum Page 1 of/);
    expect((await runTool('pdfimages', '-list', pdf)).output.match(/ image +1000 +1000 /g)).toHaveLength(2);
    await runTool('pdfimages', pdf, join(folder, 'key'));
    // The two slices are alike, but the key image was marked while it was inverted.
    const [measured, key] = ['000', '001'].map((n) => readFileSync(join(folder, `key-${n}.ppm`)).at(-15));
    expect(Math.abs(measured + key - 255)).toBeLessThan(4);

    await app.evaluate(({ app }) =>
      app.once('web-contents-created', (_, paper) => {
        paper.print = async (_, done) => {
          globalThis.printed = await paper.executeJavaScript('document.body.innerText');
          done(true, '');
        };
      }),
    );
    await button(editorOf(page), 'Print…').click();
    await expect.poll(() => app.evaluate(() => globalThis.printed ?? '')).toContain(line);

    await button(editorOf(page), 'Send to the RIS').click();
    expect(await ris.next()).toMatchObject({ status: 'C', lines: expect.arrayContaining([line]) });
  } finally {
    ris.stop();
  }
});

test('the editor’s own window shows only the report of the study on show', async ({ launch, folder }) => {
  const bob = slice(1, { study: 2, PatientName: 'Other^Bob', PatientID: 'B-2' });
  const { app, page, library } = await start({ launch, folder }, [slice(1), slice(2), bob]);
  await open(page, 'Test, Alpha');
  await page.keyboard.press('F2');
  await page.keyboard.type('Of Alpha.');
  const [own] = await Promise.all([app.waitForEvent('window'), page.keyboard.press('Control+F2')]);
  await expect(editorOf(page)).toBeHidden();
  await expect(own).toHaveTitle('Report · Test, Alpha · A-1');
  await expect(field(own, 'Findings')).toBeFocused();
  await expect(editorOf(own)).toHaveCSS('display', 'flex');
  await own.keyboard.press('End');
  await own.keyboard.type(' .normal ');
  await expect(field(own, 'Findings')).toHaveValue('Of Alpha. No acute abnormality. ');
  await own.keyboard.press('Escape');
  await own.keyboard.press('ArrowDown');
  await expect(viewportOf(page, 1)).toContainText('Image 2 of 2');

  await page.getByRole('tab', { name: 'Worklist' }).click();
  await expect(own.locator('body')).toHaveText('No study is on show.');
  await open(page, 'Other, Bob');
  await expect(own).toHaveTitle('Report · Other, Bob · B-2');
  await expect(field(own, 'Findings')).toHaveValue('');
  await expect(field(own, 'Findings')).not.toBeFocused();
  await own.keyboard.press('Control+Shift+Enter');
  await expect(editorOf(own).getByRole('alert')).toContainText('nothing to sign');

  await page.getByRole('tab', { name: /Test, Alpha/ }).click();
  await field(own, 'Impression').fill('Normal.');
  await own.keyboard.press('Control+Shift+Enter');
  await page.getByRole('dialog').getByLabel('Name').fill('Reader, Rae');
  await page.getByRole('dialog').getByLabel('Organization').fill('Clinic');
  await page.keyboard.press('Enter');
  await expect(editorOf(own)).toContainText(/Final.*Of Alpha.*Signed by Reader, Rae, Clinic/s);
  expect((await reportsIn(library)).map(({ dataSet }) => dataSet.string('PatientID'))).toEqual(['A-1']);

  await app.evaluate(({ BrowserWindow }) =>
    BrowserWindow.getAllWindows()
      .find((window) => window.getTitle().startsWith('Report'))
      .close(),
  );
  await expect.poll(() => own.isClosed()).toBe(true);
  const [again] = await Promise.all([app.waitForEvent('window'), page.keyboard.press('F2')]);
  await expect(field(again, 'Addendum')).toBeFocused();
  await again.keyboard.type('More.');
  await again.keyboard.press('Control+Enter');
  await expect(page.getByRole('tab', { name: /Test, Alpha/ })).toBeHidden();
  await expect(again.locator('body')).not.toContainText('Alpha');
  expect(await reportsIn(library)).toHaveLength(2);

  // Signing out loads the page afresh.
  await Promise.all([again.waitForEvent('close'), page.reload()]);
});

test('a reader keeps a template, and a draft that a signed report overtakes becomes an addendum', async ({
  launch,
  folder,
}) => {
  const hl7 = { enabled: true, port: await freePort() };
  const { page, library } = await start({ launch, folder }, [slice(1, { ReasonForStudy: 'Other' })], {
    reader,
    hl7,
  });
  await expect.poll(() => isListening(hl7.port)).toBe(true);
  await sendHl7(hl7.port, order(1, { OBR: { 13: 'Raised prolactin', 31: 'Adenoma?' } }));
  await open(page, 'Head');
  await page.keyboard.press('F2');
  await expect(field(page, 'Indication')).toHaveValue('Adenoma?\nRaised prolactin');
  await page.keyboard.type('Sella: ***');
  await page.keyboard.press('F3');
  await page.keyboard.type('new temp\n');
  await page.getByRole('dialog').getByLabel('Name').fill('Head, my way');
  await button(page.getByRole('dialog'), 'Save').click();
  await button(page, 'Discard').click();
  await button(page.getByRole('dialog'), 'Discard').click();
  await expect(field(page, 'Findings')).toHaveValue('');
  await page.keyboard.press('F3');
  await expect(page.getByRole('option').first()).toContainText('Head, my way');
  await page.keyboard.type('\nEmpty.');
  await expect(field(page, 'Findings')).toHaveValue('Sella: Empty.');

  const { PixelData, Rows, Columns, ...identity } = slice(1, { series: 2 });
  const elsewhere = {
    ...identity,
    ...{ SOPClassUID: '1.2.840.10008.5.1.4.1.1.88.11', Modality: 'SR', ValueType: 'CONTAINER' },
    ConceptNameCodeSequence: code('Diagnostic Imaging Report', '18748-4', 'LN'),
    VerificationFlag: 'VERIFIED',
  };
  await command(library, 'import', ...writeObjects(join(folder, 'report'), [elsewhere]));
  await expect(field(page, 'Addendum')).toHaveValue('Sella: Empty.');
  await page.keyboard.press('Control+Shift+Enter');
  await expect(editorOf(page).getByRole('alert')).toContainText('Another report was signed');
  expect(await reportsIn(library)).toHaveLength(1);
  await page.keyboard.press('Control+Shift+Enter');
  await expect(statusOf(page)).toHaveText('Final');
  expect((await reportsIn(library)).at(-1).dataSet.string('SeriesDescription')).toBe('Addendum');
});

test('a draft is not signed unseen once its study is another patient’s', async ({ launch, folder }) => {
  const { page, library } = await start({ launch, folder }, [slice(1)], { reader });
  const [{ StudyInstanceUID, PatientID }] = await viewboxJson(library, 'list');
  await open(page, PatientID);
  await page.keyboard.press('F2');
  await field(page, 'Findings').fill('As before.');
  await expect(statusOf(page)).toContainText('Draft');
  const changes = ['-s', 'PatientID=OTHER', '-s', 'PatientName=Other^Olga'];
  await viewboxJson(library, 'edit', StudyInstanceUID, '--this-study-only', ...changes);
  await expect(editorOf(page)).toContainText('Other, Olga');
  await button(editorOf(page), 'Sign').click();
  await expect(editorOf(page)).toContainText('The patient ID was changed after this draft was begun.');
  expect(await reportsIn(library)).toEqual([]);
  await button(editorOf(page), 'Sign').click();
  await expect
    .poll(async () => (await reportsIn(library)).map(({ dataSet }) => dataSet.string('PatientID')))
    .toEqual(['OTHER']);
});
