import { join } from 'node:path';
import { ctSlice, writeObjects } from '../support/objects.ts';
import { viewboxJson } from '../support/viewbox.ts';
import { expect, readViewport, requestFrom, test, viewportOf } from '../support/window.ts';
import { worklistRow } from '../window/screen.ts';

const undeclared = (study, name) =>
  ctSlice(1, {
    study,
    SpecificCharacterSet: undefined,
    PatientName: { vr: 'PN', value: new TextEncoder().encode(name), copied: true },
  });

async function chooseUtf8(page, name) {
  const row = worklistRow(page, 'Character set?');
  await row.click({ button: 'right' });
  await page.getByRole('menuitem', { name: 'Character set…' }).click();
  await page.getByRole('radio', { name: new RegExp(`${name}.*UTF-8`) }).check();
  await page.getByRole('button', { name: 'Use this set' }).click();
}

test('garbled names are put right in the library, and in opened files', async ({ launch, folder }) => {
  const { page, library, open } = await launch();
  await viewboxJson(library, 'import', ...writeObjects(join(folder, 'a'), [undeclared(1, 'Prüfung^Tést')]));
  await chooseUtf8(page, 'Prüfung, Tést');
  await expect(worklistRow(page, 'Prüfung, Tést')).not.toContainText('Character set?');

  await open(...writeObjects(join(folder, 'b'), [undeclared(2, 'Größe^Käthe ')]));
  await expect(viewportOf(page, 1)).toContainText('GrÃ');
  await page.getByRole('tab', { name: 'Worklist' }).click();
  await chooseUtf8(page, 'Größe, Käthe');
  await expect(viewportOf(page, 1)).toContainText('Größe, Käthe');
});

for (const kept of ['tab', 'film'])
  test(`opened files on a ${kept} keep their character set across a restart`, async ({ launch, folder }) => {
    const library = join(folder, 'library');
    const paths = writeObjects(join(folder, 'files'), [undeclared(1, 'Größe^Käthe ')]);
    const first = await launch({ library, paths });
    await expect(viewportOf(first.page, 1)).toContainText('GrÃ');
    await first.page.getByRole('tab', { name: 'Worklist' }).click();
    await chooseUtf8(first.page, 'Größe, Käthe');
    await expect(viewportOf(first.page, 1)).toContainText('Größe, Käthe');
    if (kept === 'film') {
      await readViewport(first.page, 1);
      await first.page.keyboard.press('Control+p');
      await expect.poll(() => requestFrom(first.page, 'film.get')).toMatchObject({ cells: [{}] });
      await first.page.keyboard.press('Control+w');
    }
    await first.close();

    const { page } = await launch({ library });
    if (kept === 'tab') await expect(viewportOf(page, 1)).toContainText('Größe, Käthe');
    else {
      await page.getByRole('tab', { name: 'Film' }).click();
      await expect(page.getByRole('option', { name: /^Cell 1,/ })).toHaveAccessibleName(/Größe, Käthe/);
    }
  });
