import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { encode } from 'fast-png';
import { shownOf } from '#app/contract/exams/exams';
import { localDateTime } from '#app/dicom/format';
import { button, nodeAt, orthancWith, panelOf, rowOf } from './pacs/support.ts';
import { filesUnder } from './support/data.ts';
import { order, result, sendHl7 } from './support/mllp.ts';
import { ctSlice, writeObjects } from './support/objects.ts';
import { freePort, runTool, storescu } from './support/peers.ts';
import { viewbox, viewboxJson } from './support/viewbox.ts';
import { expect, readViewport, requestFrom, showScreen, test as base, viewportOf } from './support/window.ts';

const STUDY = '2.25.5';
const { date: today } = localDateTime(new Date());

/** A station between an HL7 sender and Orthanc, with every rule on, that has just been sent an order. */
const test = base.extend({
  site: async ({ launch, folder }, use) => {
    const recent = { StudyDate: `${today.slice(0, 4) - 1}0101` };
    await using pacs = await orthancWith(
      writeObjects(join(folder, 'priors'), [
        ctSlice(1, { study: 1, StudyDescription: 'Prior', ...recent }),
        ctSlice(1, { study: 2, StudyDate: '19990101' }),
        ctSlice(1, { study: 3, PatientID: 'B-2', ...recent }),
      ]),
    );
    const [hl7Port, discs] = [await freePort(), join(folder, 'discs')];
    mkdirSync(discs);
    const { page, port, library } = await launch({
      settings: {
        hl7: { enabled: true, port: hl7Port },
        nodes: { known: [nodeAt('PACS', pacs.port, { commitAfterSend: true })] },
        rules: {
          quietSeconds: 0.2,
          prefetch: [{ name: 'Priors', nodes: ['pacs'] }],
          routes: [{ name: 'To the PACS', nodes: ['pacs'], sources: ['made'] }],
          archiveNode: 'pacs',
          lock: true,
          profiles: [{ name: 'DISCS', record: 'iso', recordTo: discs, viewer: false }],
          defaultProfile: 'DISCS',
        },
      },
    });
    await pacs.know('VIEWBOX', await port());
    const row = rowOf(page, 'ACC5');
    const objects = () =>
      viewboxJson(library, 'list', '--level', 'instance', '-k', `StudyInstanceUID=${STUDY}`);
    const archived = async () =>
      (await pacs.json('/tools/find', { Level: 'Instance', Query: { StudyInstanceUID: STUDY } })).length;
    const fields = { ORC: { 7: `^^^${today}0900^^R` }, OBR: { 4: 'BA1^Barium swallow^LOCAL', 24: 'RF' } };
    await expect(async () =>
      expect(await sendHl7(hl7Port, order(5, fields))).toMatchObject([{ code: 'AA' }]),
    ).toPass();
    await use({ page, port, library, hl7Port, discs, row, objects, archived });
  },
});

/** Performs the order with two images, and waits until Orthanc has committed to them. */
async function performExam({ page, row }) {
  const { matches } = await requestFrom(page, 'exams.worklist', { source: '@orders', keys: {} });
  const exam = shownOf(
    await requestFrom(page, 'exams.start', { source: '@orders', item: matches[0], registration: {} }),
  );
  for (const level of [60, 200]) {
    const still = {
      columns: 8,
      rows: 8,
      format: 'grey8',
      bytes: new Uint8Array(64).fill(level),
      origin: 'file',
      lossy: false,
    };
    await requestFrom(page, 'exams.acquire', { exam, entries: {}, still });
  }
  await requestFrom(page, 'exams.close', { exam, state: 'COMPLETED' });
  await expect(row.getByRole('img', { name: 'Committed', exact: true })).toBeVisible();
}

async function markRead({ page, row }) {
  await row.click();
  await button(panelOf(page), 'Mark as read').click();
  await expect(row.getByRole('img', { name: 'Read and locked' })).toBeVisible();
}

/** Takes the study on to where it is read, reported and wholly archived. */
async function performAndReport(site) {
  const { hl7Port, archived } = site;
  await performExam(site);
  await markRead(site);
  const findings = result(5, [{ 3: 'BA1^GDT', 5: 'No stricture.' }]);
  expect(await sendHl7(hl7Port, findings)).toMatchObject([{ code: 'AA' }]);
  await expect.poll(archived).toBe(3);
}

test('an HL7 order has the patient’s recent prior fetched from Orthanc', async ({ site: { page } }) => {
  await expect(rowOf(page, 'Test, Alpha')).toHaveText([/Prior/]);
});

test('an ordered exam makes RF images with the order’s identity, which are routed once it is completed', async ({
  site,
  folder,
}) => {
  const { page, library, row, objects, archived } = site;
  await showScreen(page, 'Exams');
  await page.getByRole('row', { name: /Test, Alpha.*Barium swallow/ }).dblclick();
  await button(page, 'Start exam').click();
  const frames = [60, 200].map((level) => {
    const path = join(folder, `${level}.png`);
    writeFileSync(path, encode({ width: 8, height: 8, channels: 1, data: new Uint8Array(64).fill(level) }));
    return path;
  });
  await page.locator('input[type=file]').setInputFiles(frames);
  await button(page, 'Store').click();
  await expect(page.getByRole('complementary', { name: 'Images of this exam' }).locator('img')).toHaveCount(
    2,
  );
  const { output } = await runTool('dcmdump', (await objects())[0].path);
  for (const value of [
    'XRayRadiofluoroscopicImageStorage',
    '[Test^Alpha]',
    '[A-1]',
    '[ACC5]',
    '[RP5]',
    '[SPS5]',
  ])
    expect(output).toContain(value);
  expect(await archived()).toBe(0);
  await button(page, 'Complete…').click();
  await button(page.getByRole('dialog'), 'Complete').click();
  await expect.poll(() => viewboxJson(library, 'worklist', '@orders')).toEqual([]);
  await page.getByRole('tab', { name: 'Worklist' }).first().click();
  await expect(row.getByRole('img', { name: 'Committed', exact: true })).toBeVisible();
  expect(await archived()).toBe(2);
});

test('a study that is marked read locks against late images', async ({ site, folder }) => {
  const { page, port } = site;
  await performExam(site);
  await markRead(site);
  const late = writeObjects(join(folder, 'late'), [ctSlice(1, { study: 5, series: 9 })]);
  expect((await storescu(await port(), late, '-d')).output).toMatch(/DIMSE Status\s+: 0xc005/);
  await button(panelOf(page), 'Clear warning').click();
  await button(page.getByRole('dialog'), 'Clear').click();
});

test('an HL7 result becomes a report beside the locked study, in the archive and on its disc', async ({
  site,
  folder,
}) => {
  const { objects, discs } = site;
  await performAndReport(site);
  const reports = (await objects()).filter(({ Modality }) => Modality === 'SR');
  expect((await runTool('dsrdump', ...reports.map(({ path }) => path))).output).toContain('No stricture.');
  const latest = () =>
    readdirSync(discs)
      .filter((name) => /^[^.].*\.iso$/.test(name))
      .sort()
      .map((name) => join(discs, name));
  let tries = 0;
  const counts = () =>
    latest().map((image) => {
      const copy = join(folder, `copy ${tries++}`);
      execFileSync('xorriso', ['-osirrox', 'on', '-indev', image, '-extract', '/DICOM', copy], {
        stdio: 'pipe',
      });
      execFileSync('chmod', ['-R', 'u+w', copy]);
      return filesUnder(copy).length;
    });
  await expect.poll(counts).toContain(3);
});

test('the cache purges a reported study, and opening it recalls it whole', async ({ site }) => {
  const { page, library, row, objects } = site;
  await performAndReport(site);
  const paths = (await objects()).map(({ path }) => path);
  for (const [name, value] of Object.entries({
    lowPercent: 0,
    highPercent: 0,
    autopilotMinutes: 0.02,
    autopilot: true,
  }))
    expect((await viewbox(library, 'config', 'set', `rules.${name}`, String(value))).status).toBe(0);
  await expect(row).toContainText('In archive');
  await viewbox(library, 'config', 'set', 'rules.autopilot', 'false');
  expect(filesUnder(library).filter((path) => paths.includes(path))).toEqual([]);

  await row.dblclick();
  await expect(viewportOf(page, 1)).toContainText(/Image . of 2/);
  await page.keyboard.press('Home');
  await expect(viewportOf(page, 1)).toContainText('Image 1 of 2');
  expect((await readViewport(page, 1)).onImage(0.5, 0.5)[0]).toBeCloseTo(60, -0.5);
  await expect
    .poll(async () => (await objects()).map(({ Modality }) => Modality).sort())
    .toEqual(['RF', 'RF', 'SR']);
});
