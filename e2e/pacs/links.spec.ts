import { freePort, LOOPBACK } from '../support/peers.ts';
import { viewboxJson } from '../support/viewbox.ts';
import {
  electronPath,
  expect,
  sandboxSwitches,
  shellScript,
  test,
  windowEnvironment,
} from '../support/window.ts';
import { overlayOf, run } from '../window/screen.ts';
import { button, nodeAt, orthancWith, ROE, writeStudy } from './support.ts';

test('links and flags open a study, fetching it if need be', async ({ launch, folder }) => {
  const files = [
    ...writeStudy(folder, 1, [2]),
    ...writeStudy(folder, 2, [3], { ...ROE, AccessionNumber: 'TWICE' }),
    ...writeStudy(folder, 3, [4], { AccessionNumber: 'TWICE' }),
    ...writeStudy(folder, 4, [5], { AccessionNumber: 'A&B 4' }),
  ];
  await using orthanc = await orthancWith(files, { modalities: { VIEWBOX: await freePort() } });
  const settings = { nodes: { known: [nodeAt('PACS', orthanc.port, { retrieveBy: 'get' })] } };
  const { app, page, library } = await launch({ settings, paths: ['viewbox://open?study=2.25.1'] });
  const dialog = page.getByRole('dialog');
  const startAgain = (...args) =>
    run(electronPath, [...sandboxSwitches, shellScript, '--library', library, ...args], {
      env: windowEnvironment(),
    });
  const follow = (link) =>
    app.evaluate(({ app }, url) => app.emit('open-url', { preventDefault() {} }, url), link);
  await expect(overlayOf(page)).toContainText(/Image \d of 2/);

  await startAgain('--accession', 'A&B 4');
  await expect(overlayOf(page)).toContainText(/Image \d of 5/);

  await follow('viewbox://open/?accession=TWICE&node=pacs');
  await expect(dialog.getByRole('row').locator('bdi')).toHaveText(['Doe, Jane', 'Roe, Richard']);
  await button(dialog.getByRole('row', { name: /Roe/ }), 'Open').click();
  await expect(overlayOf(page)).toContainText('Roe, Richard');

  for (const [link, told] of [
    ['accession=ACC*', 'No study with accession number ACC* was found in the library, PACS.'],
    ['accession=ACC%3F', 'No study with accession number ACC? was found'],
    ['study=2.25.*', 'A study UID is 1 to 64 digits and dots.'],
    [`study=2.25.3&node=ORTHANC@${LOOPBACK}:${orthanc.port}`, 'A link can name only a node in Settings.'],
  ]) {
    await follow(`viewbox://open?${link}`);
    await expect(dialog).toContainText(told);
    await expect(overlayOf(page)).toHaveCount(0);
  }
  expect(await viewboxJson(library, 'list')).toHaveLength(3);

  await orthanc[Symbol.asyncDispose]();
  await follow('viewbox://open?accession=ACC1');
  await expect(overlayOf(page)).toContainText(/Image \d of 2/);
  await follow('viewbox://open?study=2.25.3');
  await expect(dialog).toContainText('PACS could not be searched.');
});
