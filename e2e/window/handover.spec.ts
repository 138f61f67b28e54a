import { join } from 'node:path';
import { ROE, toastsOf, writeStudy } from '../pacs/support.ts';
import { ctSlice, writeObjects } from '../support/objects.ts';
import { serve } from '../support/viewbox.ts';
import { expect, requestFrom, test } from '../support/window.ts';
import { expectImage } from './screen.ts';

/** A window that shows opened files, on a library that `serve` owns. */
async function viewingFiles(launch, folder) {
  const [library, files] = [join(folder, 'library'), join(folder, 'files')];
  writeStudy(files, 1, [3], ROE);
  const station = await launch({ library });
  await station.close();
  const owner = await serve(library);
  const { page } = await launch({ library, paths: [files] });
  await expectImage(page, 1, 3);
  return { page, owner, files };
}

test('opened files stay open when the library’s owner ends', async ({ launch, folder }) => {
  const { page, owner } = await viewingFiles(launch, folder);
  await owner.stop();
  await page.getByRole('tab', { name: 'Worklist' }).click();
  await page.getByRole('row', { name: /Roe/ }).click();
  await page.getByRole('button', { name: 'Import', exact: true }).click();
  await expect(toastsOf(page)).toContainText('Imported 3 objects.');
});

test('files that have become another patient’s are not opened again', async ({ launch, folder }) => {
  const { page, owner, files } = await viewingFiles(launch, folder);
  writeStudy(files, 1, [3], { ...ROE, PatientName: 'Other^Olga' });
  await owner.stop();
  await expect(toastsOf(page)).toContainText('no longer as they were');
  await expect(page.locator('.study-tab')).toHaveCount(0);
});

test('opened files keep their character set when the library’s owner ends', async ({ launch, folder }) => {
  const { page, owner } = await viewingFiles(launch, folder);
  const PatientName = { vr: 'PN', value: new TextEncoder().encode('Größe^Käthe '), copied: true };
  const paths = writeObjects(join(folder, 'more'), [
    ctSlice(1, { SpecificCharacterSet: undefined, PatientName }),
  ]);
  const { id } = await requestFrom(page, 'sources.open', { paths, characterSet: 'ISO_IR 192' });
  await owner.stop();
  await expect
    .poll(() => requestFrom(page, 'studies.search', { source: id }).catch(String))
    .toMatchObject([{ patientName: 'Größe^Käthe' }]);
});
