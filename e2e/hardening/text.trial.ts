import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { unzipSync } from 'fflate';
import { button, rowsOf } from '../pacs/support.ts';
import { filesUnder } from '../support/data.ts';
import { hl7PortOf, order, sendHl7 } from '../support/mllp.ts';
import { ctSlice, writeObjects } from '../support/objects.ts';
import { serve, viewbox, viewboxJson } from '../support/viewbox.ts';
import { expect, IN_BROWSERS, openSettings, readViewport, showScreen, test } from '../support/window.ts';

const MARKUP = `</script>"'><x-odd>&amp;`;
const TEXTS = [
  MARKUP,
  `'; DROP TABLE studies;-- " OR NEAR(a b) %_`,
  '=1+1,"@SUM(A1)',
  'a\x1b[2J\x9b2J\x7f\u202e\0b\r\nInjected: 1',
  '../../../escaped',
  '/escaped/${x}$&{name}',
  '-outdev $(touch escaped)) Tj /JS (',
];
/** Fits an AE title. */
const TITLE = '-<x-odd>$(id);/';
const CONTROLS = /[^\P{Cc}\n]|\u202e/u;
const KEYS = [
  'PatientName',
  'PatientID',
  'AccessionNumber',
  'StudyID',
  'StudyDescription',
  'SeriesDescription',
  'ReferringPhysicianName',
  'InstitutionName',
  'ImageComments',
  'BodyPartExamined',
];

/** A study for each text, of an image and a report, with that text wherever it will go. */
function writeStudies(folder) {
  const objects = TEXTS.flatMap((text, i) => {
    const value = { value: text, copied: true };
    const own = {
      ...Object.fromEntries(KEYS.map((key) => [key, value])),
      study: i + 1,
      SpecificCharacterSet: 'ISO_IR 192',
    };
    const name = [{ CodeValue: '1', CodingSchemeDesignator: '99X', CodeMeaning: value }];
    return [
      ctSlice(1, own),
      ctSlice(1, {
        ...Object.fromEntries(['PixelData', 'Rows', 'Columns'].map((key) => [key, undefined])),
        ...own,
        series: 2,
        Modality: 'SR',
        SOPClassUID: '1.2.840.10008.5.1.4.1.1.88.11',
        ValueType: 'CONTAINER',
        ConceptNameCodeSequence: name,
        ContentSequence: [
          {
            RelationshipType: 'CONTAINS',
            ValueType: 'TEXT',
            ConceptNameCodeSequence: name,
            TextValue: value,
          },
        ],
      }),
    ];
  });
  return writeObjects(folder, objects);
}

/** Runs a command, whose output must hold no control code and no line that a text began. */
async function run(library, ...args) {
  const ended = await viewbox(library, ...args);
  expect.soft(ended.stdout + ended.stderr, args.join(' ')).not.toMatch(CONTROLS);
  expect.soft(ended.stdout + ended.stderr, args.join(' ')).not.toMatch(/^Injected/m);
  return ended;
}

test.describe.configure({ timeout: 400_000 });

test(
  'text stays text on the terminal, in searches, on discs and in PDFs',
  IN_BROWSERS,
  async ({ page, folder }) => {
    const deep = join(folder, 'a/b/c');
    const [input, library, out] = ['input', 'library', 'out'].map((name) => join(deep, name));
    const done = async (...args) => {
      const ended = await run(library, ...args);
      expect.soft(ended.status, `${args.join(' ')}: ${ended.stderr}`).toBe(0);
      return ended.stdout;
    };
    writeStudies(input);
    mkdirSync(out);
    await done('config', 'set', 'intake.validation', 'off');
    const uid = (end) => ({ value: `../../../escaped\r\nInjected${end}`, copied: true });
    writeObjects(join(input, 'uids'), [
      ctSlice(1, { StudyInstanceUID: uid(1), SeriesInstanceUID: uid(2), SOPInstanceUID: uid(3) }),
    ]);
    writeFileSync(join(input, 'a\x1b[2J\x9b\nInjected'), 'Not DICOM.');
    await done('import', input);

    await done('list', '--level', 'instance');
    const studies = JSON.parse(await done('list', '--json'));
    expect(studies).toHaveLength(TEXTS.length + 1);
    expect(studies.map(({ PatientID }) => PatientID)).toEqual(
      expect.arrayContaining(TEXTS.filter((text) => !text.includes('\0'))),
    );
    expect(await viewboxJson(library, 'list', '-k', `PatientID=${TEXTS[1]}`)).toMatchObject([
      { StudyInstanceUID: '2.25.2' },
    ]);
    await done('edit', '2.25.4', '-s', `StudyDescription=${MARKUP}`, '--why', TEXTS[1], '--yes');
    await done('edit', 'history', '2.25.4');

    const labels = join(out, 'labels.pdf');
    const exported = (to, ...more) =>
      done('export', input, '--mix-patients', '--extras', 'viewer,reports', '--to', to, ...more);
    await exported(join(out, 'disc'), '--label', labels);
    await exported(join(out, 'disc.zip'));
    await exported(join(out, 'disc.iso'));
    mkdirSync(join(out, 'usb'));
    await done('export', '2.25.5', '--to', join(out, 'usb'), '--usb', 'subfolder');
    const drive = join(out, 'drive -eject');
    writeFileSync(drive, '');
    await done('export', '2.25.7', '--to', `stdio:${drive}`);
    expect((await run(library, 'export', '2.25.1', '--to', `stdio:${drive}`, '--volume=-eject')).status).toBe(
      2,
    );
    const inImage = (path) =>
      execFileSync('xorriso', ['-indev', `stdio:${path}`, '-find', '/', '-type', 'f'], {
        stdio: 'pipe',
        encoding: 'utf8',
      })
        .trim()
        .split('\n')
        .map((line) => line.slice(2, -1));
    for (const names of [
      ...['disc', 'usb'].map((name) => filesUnder(join(out, name)).map((path) => relative(out, path))),
      Object.keys(unzipSync(readFileSync(join(out, 'disc.zip')))),
      inImage(join(out, 'disc.iso')),
      inImage(drive),
    ]) {
      expect(names.length).toBeGreaterThan(2);
      expect(names.filter((name) => !/^(\w[\w.-]*\/?)+$/.test(name))).toEqual([]);
    }

    const film = join(out, 'film.pdf');
    await done('print', '--pdf', film, '--layout', '1,1', ...TEXTS.map((_, i) => `2.25.${i + 1}.1`));
    // Text reaches a PDF only as pixels.
    for (const pdf of [labels, film]) {
      const objects = readFileSync(pdf, 'latin1').replace(/FlateDecode[^]*?endstream/g, '');
      expect(objects).toMatch(/\/Type \/Page /);
      expect(objects).not.toMatch(/x-odd|DROP|escaped|Injected|\/JS/);
    }
    await done('users', 'audit');
    await done('jobs');
    expect(readdirSync(folder, { recursive: true }).filter((path) => /escaped/.test(path))).toEqual([]);
    expect(existsSync('/escaped')).toBe(false);

    const pages = filesUnder(join(out, 'disc')).filter((path) => /\.html?$/i.test(path));
    expect(pages.length).toBeGreaterThan(TEXTS.length);
    let shown = 0;
    for (const path of pages) {
      await page.goto(pathToFileURL(path).href);
      await expect(page.locator('x-odd')).toHaveCount(0);
      shown += Number((await page.locator('body').textContent()).includes(MARKUP));
    }
    expect(shown).toBeGreaterThanOrEqual(2);
  },
);

test('text from peers stays text in scripts, acknowledgements and the log', async ({ folder }) => {
  const [library, script] = [join(folder, 'library'), join(folder, 'end.sh')];
  writeFileSync(script, '#!/bin/sh\nprintf "%s %s\\n" "$#" "$VIEWBOX_CALLING_TITLE" >> heard\n', {
    mode: 0o700,
  });
  await viewboxJson(library, 'config', 'set', 'rules.endScript', script);
  const server = await serve(library, ['--hl7-port', '0']);
  try {
    const files = writeStudies(join(folder, 'input'));
    const store = (...args) =>
      execFileSync('storescu', [...args, '127.0.0.1', String(server.port), ...files], { stdio: 'pipe' });
    store('-aec', 'VIEWBOX', '-aet', ` ${TITLE}`);
    expect(() => store('-aec', 'x\x1b[2J\nInjected', '-aet', 'y\r\nInjected')).toThrow(/Rejected/);
    await expect
      .poll(() => existsSync(join(folder, 'heard')) && readFileSync(join(folder, 'heard'), 'utf8'))
      .toBe(`0 ${TITLE}\n`);

    const escaped = (text) => `\\X${Buffer.from(text).toString('hex')}\\`;
    const messages = [...TEXTS, '\rMSA|AA|1\x1c\r\v'].flatMap((text, i) => {
      const value = escaped(text);
      return [
        order(i + 1, {
          PID: { 3: value, 5: value },
          OBR: { 4: `${value}^${value}` },
          MSH: { 3: value, 10: value },
        }),
        order(i + 1, { MSH: { 9: `${value}^${value}` } }),
        order(i + 1, { ORC: { 1: value } }),
      ];
    });
    for (const { text } of await sendHl7(await hl7PortOf(server), ...messages))
      expect(text).toMatch(/^MSH[ -~]+\rMSA[ -~]+\r(ERR[ -~]+\r)?$/);
    expect((await run(library, 'worklist', '@orders')).status).toBe(0);
    await run(library, 'worklist', '@orders', '--json');
  } finally {
    await server.stop();
  }
  expect(server.output.stderr).not.toMatch(CONTROLS);
  expect(server.output.stderr).not.toMatch(/^Injected/m);
  const log = readFileSync(join(library, 'viewbox.log'), 'utf8');
  expect(log).not.toMatch(CONTROLS);
  expect(
    log
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).at),
  ).not.toContain(undefined);
});

test('text stays text on every screen, and in the saved audit trail', async ({ folder, launch }) => {
  const library = join(folder, 'library');
  const { app, page, port } = await launch({ library });
  const address = ['127.0.0.1', String(await port())];
  const conflict = ctSlice(2, { PatientName: { value: `${MARKUP}2`, copied: true } });
  const files = [...writeStudies(join(folder, 'input')), ...writeObjects(join(folder, 'held'), [conflict])];
  execFileSync('storescu', ['-aec', 'VIEWBOX', '-aet', ` ${TITLE}`, ...address, ...files]);
  await viewboxJson(library, 'nodes', 'add', MARKUP, `VIEWBOX@${address.join(':')}`);
  await viewboxJson(library, 'send', MARKUP, '2.25.1', '2.25.3');

  const check = async (where, shown = undefined) => {
    if (shown)
      await expect
        .soft(shown.getByText('<x-odd>').filter({ visible: true }).first(), where)
        .toBeVisible({ timeout: 8000 });
    await expect(page.locator('x-odd'), where).toHaveCount(0);
  };
  const screen = page.locator('.screen:not([inert])');
  const show = (name) => showScreen(page, name);
  await expect(rowsOf(page)).toHaveCount(TEXTS.length);
  const search = screen.getByRole('searchbox').or(screen.getByRole('textbox')).first();
  for (const text of [TEXTS[1], TEXTS[2], TEXTS[6], MARKUP]) {
    await search.fill('nobody');
    await expect(rowsOf(page)).toHaveCount(0);
    await search.fill(text);
    await expect.soft(rowsOf(page), text).toHaveCount(1, { timeout: 8000 });
  }
  await search.fill('');
  const row = rowsOf(page).filter({ hasText: '<x-odd>' });
  await row.click();
  await check('Worklist', screen);
  for (const name of ['Edit details…', 'Add to film…']) {
    await button(page, name).click();
    await expect(page.getByRole('dialog')).toBeVisible();
    await check(name);
    await page.keyboard.press('Escape');
  }
  await button(page, 'Write to disc…').click();
  await check('Discs', screen);
  await show('Worklist');
  await row.dblclick();
  await readViewport(page, 1);
  await page.keyboard.press('Control+p');
  await check('Viewer', screen);
  await page.keyboard.press('ArrowRight');
  await check('Report', screen);
  for (const name of ['Held', 'Jobs', 'Film', 'Exams']) {
    await show(name);
    await check(name, ['Held', 'Jobs'].includes(name) && screen);
  }
  await viewboxJson(library, 'edit', 'delete', '2.25.1');
  await show('Bin');
  await check('Bin', screen);
  await show('Settings');
  for (const name of await page.getByRole('navigation').getByRole('button').allInnerTexts()) {
    await openSettings(page, name);
    await expect(page.locator('.settings .card').first()).toBeVisible();
    await check(name, ['Nodes', 'Audit trail'].includes(name) && screen);
  }

  const csv = join(folder, 'audit.csv');
  await app.evaluate(({ dialog }, filePath) => {
    dialog.showSaveDialog = async () => ({ canceled: false, filePath });
  }, csv);
  await openSettings(page, 'Audit trail');
  await screen.getByRole('button', { name: /CSV/ }).click();
  await expect.poll(() => existsSync(csv) && readFileSync(csv, 'utf8')).toContain('=1+1');
  const cells = [...readFileSync(csv, 'utf8').matchAll(/"((?:[^"]|"")*)"/g)].map(([, cell]) => cell);
  expect(cells.filter((cell) => /^[=+@-]/.test(cell))).toEqual([]);
});
