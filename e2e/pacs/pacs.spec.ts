import { readdirSync } from 'node:fs';
import { encodeFile } from '#app/dicom/write-file';
import { freePort, LOOPBACK, runTool, startDcmqrscp, startStorescp } from '../support/peers.ts';
import { openSettings, expect, test } from '../support/window.ts';
import { command, expectImage, overlayOf } from '../window/screen.ts';
import {
  button,
  jobsOf,
  namesOf,
  nodeAt,
  orthancWith,
  panelOf,
  ROE,
  rowOf,
  rowsOf,
  showWorklist,
  sourceOf,
  startRelay,
  toastsOf,
  writeStudy,
} from './support.ts';

test('adding a PACS, then searching, reading and sending back', async ({ launch, folder }) => {
  await using orthanc = await orthancWith([
    ...writeStudy(folder, 1, [3, 2]),
    ...writeStudy(folder, 2, [2], ROE),
  ]);
  const station = await launch();
  const { page } = station;
  const dialog = page.getByRole('dialog');
  const check = (name) => dialog.getByRole('listitem').filter({ has: page.getByText(name, { exact: true }) });

  await button(page, 'Add a PACS…').click();
  await button(dialog, 'Save').click();
  await expect(dialog.getByRole('alert')).toHaveText([
    'Give its AE title.',
    'Give its IP address or host name.',
  ]);
  await dialog.getByLabel('Name', { exact: true }).fill('Main PACS');
  await dialog.getByLabel('AE title').fill('ORTHANC');
  await dialog.getByLabel('Host').fill(LOOPBACK);
  await dialog.getByLabel('Port', { exact: true }).fill('99999');
  await expect(dialog.getByRole('alert')).toHaveText('It must be at most 65535.');
  await dialog.getByLabel('Port', { exact: true }).fill(String(await freePort()));
  await button(dialog, 'Test').click();
  await expect(check('Connection')).toContainText('Check the address and port');
  await dialog.getByLabel('Port', { exact: true }).fill(String(orthanc.port));
  await expect(check('Connection')).toBeHidden();
  await button(dialog, 'Test').click();
  await expect(check('Search').getByRole('img')).toHaveAccessibleName('Failed');
  await orthanc.know('VIEWBOX', await station.port());
  await button(dialog, 'Test').click();
  await expect(dialog.getByRole('img', { name: 'Works' })).toHaveCount(4);
  await button(dialog, 'Save').click();

  await expect(namesOf(page)).toHaveText(['Roe, Richard', 'Doe, Jane']);
  for (const [text, found] of [
    ['jane doe', 'Doe, Jane'],
    ['P2', 'Roe, Richard'],
    ['ACC1', 'Doe, Jane'],
    ['ro', 'Roe, Richard'],
    ['doe, j', 'Doe, Jane'],
  ]) {
    await page.getByRole('searchbox').fill(text);
    await page.keyboard.press('Enter');
    await expect(namesOf(page)).toHaveText([found]);
  }

  const jane = rowOf(page, 'Doe, Jane');
  await jane.click();
  await page.keyboard.press('ArrowRight');
  await button(rowOf(page, 'Delayed'), 'Unfold (Right)').click();
  await expect(namesOf(page)).toHaveText(['Doe, Jane', 'Series 1', 'Series 2', 'Image 1', 'Image 2']);
  await rowOf(page, 'Image 2').dblclick();
  await expectImage(page, 1, 1, 20);
  await expect(
    page
      .getByRole('alert')
      .filter({ hasText: 'Only part of this study was retrieved from Main PACS.' })
      .getByRole('button'),
  ).toHaveText('Retrieve again');
  await page.keyboard.press('Control+w');
  await expect(jane).toContainText('Library: 1 of 5');
  await expect(rowOf(page, 'Delayed')).toContainText('Library: 1 of 2');
  await rowOf(page, 'Axial').click();
  await button(panelOf(page), 'Retrieve').click();
  await expect(jane).toContainText('Library: 4 of 5');
  await jane.click();
  await jane.dblclick();
  // It opens as it was left.
  await expectImage(page, 2, 2);
  await page.getByRole('navigation', { name: 'Series' }).getByRole('button', { name: /Axial/ }).click();
  await expectImage(page, 1, 3);
  await expect(page.locator('.study-row').first().locator('.where .badge')).toHaveText('Library');

  await page.keyboard.press('Shift+K');
  await expect(page.getByText('1 object made here is not on Main PACS yet.')).toBeVisible();
  await button(page, 'Send back').click();
  await expect(toastsOf(page)).toContainText('Sent to Main PACS: 1 object.');
  await expect(page.getByText('made here')).toBeHidden();
  expect(await orthanc.json('/instances')).toHaveLength(8);
});

/** Two archives that share one study and disagree on another's patient, and a library with a third. */
const withNodes = test.extend({
  nodes: async ({ launch, folder }, use) => {
    const [first, second, third] = [
      writeStudy(folder, 1, [2]),
      writeStudy(folder, 2, [2], ROE),
      writeStudy(folder, 3, [1]),
    ];
    const credentials = { user: 'reader', password: 'open:sesame' };
    await using orthanc = await orthancWith([...first, ...second], {
      dicomWeb: true,
      credentials,
      modalities: { VIEWBOX: await freePort() },
    });
    await orthanc.http(
      '/instances',
      encodeFile({
        SOPClassUID: '1.2.840.10008.5.1.4.1.1.88.11',
        SOPInstanceUID: '2.25.2.9.1',
        StudyInstanceUID: '2.25.2',
        SeriesInstanceUID: '2.25.2.9',
        Modality: 'SR',
        InstanceNumber: 1,
        StudyDate: '20240302',
        ...ROE,
        PatientBirthDate: '19700101',
        ValueType: 'CONTAINER',
        ConceptNameCodeSequence: [
          { CodeValue: '18748-4', CodingSchemeDesignator: 'LN', CodeMeaning: 'Diagnostic Imaging Report' },
        ],
      }),
    );
    const port = await freePort();
    await using archive = await startDcmqrscp({ VIEWBOX: port });
    const disputed = writeStudy(folder, 2, [1], { PatientName: 'Poe^Edgar', PatientID: 'P3' });
    expect(
      (
        await runTool(
          'storescu',
          '-aet',
          'VIEWBOX',
          '-aec',
          'ARCHIVE',
          LOOPBACK,
          archive.port,
          ...first,
          ...disputed,
        )
      ).status,
    ).toBe(0);
    using relay = await startRelay(orthanc.port);
    const known = [
      nodeAt('Archive', archive.port, { aeTitle: 'ARCHIVE' }),
      nodeAt('Gone', await freePort()),
      nodeAt('Slow', relay.port),
      nodeAt('Lost', await freePort()),
    ];
    const { page, library } = await launch({ settings: { station: { port }, nodes: { known } } });
    await command(library, 'import', ...third);

    const dialog = page.getByRole('dialog');
    await openSettings(page, 'Nodes');
    await button(page, 'Add a node…').click();
    await dialog.getByLabel('Name', { exact: true }).fill('Web');
    await dialog.getByLabel('Kind', { exact: true }).selectOption('DICOMweb');
    await dialog.getByLabel('Address', { exact: true }).fill(orthanc.url);
    await dialog.getByLabel('Sign in').selectOption('basic');
    await dialog.getByLabel('User name').fill(credentials.user);
    await dialog.getByLabel('Password', { exact: true }).fill(credentials.password);
    await dialog.locator('summary', { hasText: 'WADO-URI' }).click();
    await dialog.getByLabel('WADO-URI address').fill(orthanc.wadoUrl);
    await page.keyboard.press('Enter');
    await expect(button(page, 'Edit or test Web')).toBeVisible();
    await showWorklist(page);
    const toggle = async (...names) => {
      for (const name of names) await sourceOf(page, name).click();
    };
    await use({ page, library, dialog, relay, toggle });
  },
});

const expectBothArchives = (page) =>
  expect(rowsOf(page).locator('.where')).toHaveText(['Library', 'Web', 'Archive', 'Web, Archive']);

withNodes(
  'several nodes give one row a study, with those that fail or are stopped in sight',
  async ({ nodes: { page, dialog, relay, toggle } }) => {
    relay.holdAfter(0);
    await toggle('Archive', 'Gone', 'Slow', 'Web');
    await expectBothArchives(page);
    await expect(page.getByRole('alert')).toContainText('Gone could not be searched.');
    await expect(rowsOf(page).filter({ hasText: 'Patient differs' }).locator('.patient bdi')).toHaveText([
      'Roe, Richard',
      'Poe, Edgar',
    ]);
    await expect(page.getByText('Searching Slow…')).toBeVisible();
    await button(page, 'Stop searching').click();
    await expect(page.getByText(/The list from Slow is incomplete.*cancelled/)).toBeVisible();
    await expect(rowOf(page, 'ACC1')).toContainText('CT');
    await sourceOf(page, 'Lost').click();
    await expect(page.getByText('Searching Slow…')).toBeVisible();
    await button(page, 'Stop searching').click();
    await button(
      page.getByRole('alert').filter({ hasText: '3 nodes gave no full list' }),
      'Details…',
    ).click();
    await expect(dialog.getByRole('listitem')).toContainText([
      'Gone could not be searched.Nothing is listening',
      'Slow',
      'Lost',
    ]);
  },
);

withNodes(
  'a study whose patient the nodes dispute opens only under the patient chosen',
  async ({ nodes: { page, dialog, toggle } }) => {
    await toggle('Archive', 'Web');
    await expectBothArchives(page);
    await rowOf(page, 'Roe').dblclick();
    await expect(dialog).toContainText('Archive has this study under another patient: Poe, Edgar, ID P3.');
    await button(dialog, 'Retrieve anyway').click();
    await expectImage(page, 1, 2);
    await expect(overlayOf(page)).toContainText('Roe, Richard');
    await page.keyboard.press('Control+w');
    await rowOf(page, 'Poe').dblclick();
    await button(dialog, 'Retrieve anyway').click();
    await expect(toastsOf(page)).toContainText('Not opened: Archive lists this study under Poe, Edgar');
    await expect(page.locator('.study-tab')).toHaveCount(0);
  },
);

withNodes(
  'a study on two nodes is previewed, and retrieved from the one chosen',
  async ({ nodes: { page, dialog, toggle } }) => {
    await toggle('Archive', 'Web');
    await expectBothArchives(page);
    await button(rowOf(page, 'ACC1'), 'Unfold (Right)').click();
    await button(rowOf(page, 'Axial'), 'Unfold (Right)').click();
    await rowOf(page, 'Image 2').click();
    await expect(page.getByRole('img', { name: 'Preview of Image 2' })).toHaveJSProperty('naturalWidth', 64);
    await rowOf(page, 'ACC1').click();
    await button(panelOf(page), 'Retrieve from…').click();
    await expect(dialog.getByRole('row')).toHaveText([
      'NodeObjects',
      'Web2Retrieve',
      'ArchiveNot statedRetrieve',
    ]);
    await button(dialog, 'Retrieve from Archive').click();
    await expect(rowOf(page, 'ACC1').locator('.where .badge')).toHaveText('Library');
  },
);

withNodes(
  'documents are found by title, on nodes and in the library',
  async ({ nodes: { page, toggle } }) => {
    await toggle('Web');
    await rowOf(page, 'Roe').dblclick();
    await expectImage(page, 1, 2);
    await page.keyboard.press('Control+w');
    await expect(rowOf(page, 'Roe').locator('.where .badge')).toHaveText('Library');
    await page.getByLabel('Document title').selectOption('Diagnostic Imaging Report');
    await expect(namesOf(page)).toHaveText(['Roe, Richard', /Text.* 1/i]);
    await expect(rowsOf(page).last()).toContainText('Diagnostic Imaging Report');
    // Orthanc gives titles by C-FIND, but not by QIDO-RS.
    await expect(page.getByText('It does not give the title of every document.')).toBeVisible();
    // In this order, since the title is dropped once no node is searched.
    await toggle('Slow', 'Web');
    await expect(namesOf(page)).toHaveText(['Roe, Richard', /Text.* 1/i]);
    await expect(rowsOf(page).last().locator('.where')).toHaveText('LibrarySlow');
    await page.getByLabel('Document title').selectOption('Of Interest');
    await expect(page.getByText('No study matches.')).toBeVisible();
  },
);

withNodes('a list that is cut at the limit says so', async ({ nodes: { page, library, toggle } }) => {
  await toggle('Slow', 'Library');
  await expect(rowsOf(page)).toHaveCount(2);
  await command(library, 'config', 'set', 'nodes.maxMatches', '1');
  await expect(page.getByText(/The list from Slow is incomplete/)).toBeVisible();
  await expect(rowsOf(page)).toHaveCount(1);
});

test('the viewer opens on the first image, and a broken retrieval is marked, explained and retried', async ({
  launch,
  folder,
}) => {
  await using orthanc = await orthancWith(writeStudy(folder, 1, [24]), {
    modalities: { VIEWBOX: await freePort() },
  });
  await using other = await startStorescp();
  await orthanc.know('OTHER', other.port);
  using relay = await startRelay(orthanc.port);
  const { page } = await launch({
    settings: { nodes: { known: [nodeAt('PACS', relay.port, { retrieveBy: 'get', retrieveRetries: 1 })] } },
  });
  await sourceOf(page, 'PACS').click();
  await expect(rowsOf(page)).toHaveCount(1);
  await expect(page.getByText('Searching')).toHaveCount(0);

  relay.holdAfter(100_000);
  await rowsOf(page).dblclick();
  await expect(overlayOf(page).getByText(/^Image \d+ of 1?\d$/)).toBeVisible();
  await expect(page.getByRole('status').filter({ hasText: 'Images are still arriving' })).toBeVisible();
  await expect(page.locator('.status-bar')).toContainText(/Retrieving from PACS\d+ of 24/);
  await showWorklist(page);
  await expect(rowsOf(page).getByRole('progressbar')).toHaveAttribute('max', '24');

  relay.cut();
  await expect(rowsOf(page)).toContainText(/Library: \d+ of 24Will retry/);
  await expect(rowsOf(page).getByRole('img', { name: /did not finish/ })).toBeVisible();
  await page.keyboard.press('Control+4');
  await expect(jobsOf(page)).toContainText(/Attempt 2 of 2 at \d\d:\d\d/);
  await expect(jobsOf(page)).toContainText(/Doe, Jane · Mar 1, 2024 · Chest.*connection/);
  await button(jobsOf(page), 'Cancel').click();
  await expect(jobsOf(page)).toContainText('Cancelled');
  await showWorklist(page);
  await sourceOf(page, 'PACS').click();
  await expect(rowsOf(page)).toContainText('Incomplete');
  await rowsOf(page).click();
  await button(panelOf(page), 'Retrieve again').click();
  await expect(rowsOf(page)).not.toContainText('Incomplete');
  await expect(rowsOf(page).locator('.number')).toHaveText('24');

  await sourceOf(page, 'PACS').click();
  await rowOf(page, 'PACS').click();
  for (const [title, told] of [
    ['NOBODY', /from PACS to NOBODY will be tried again\. \w/],
    ['OTHER', /24 objects/],
  ]) {
    await button(panelOf(page), 'Retrieve to…').click();
    await page.getByRole('dialog').getByLabel('AE title').fill(title);
    await page.keyboard.press('Enter');
    await expect(page.locator('.toast').last()).toContainText(told);
  }
  expect(readdirSync(other.folder)).toHaveLength(24);
});
