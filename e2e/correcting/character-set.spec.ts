import { join } from 'node:path';
import { ctSlice, writeObjects } from '../support/objects.ts';
import { viewboxJson } from '../support/viewbox.ts';
import { expect, test, viewportOf } from '../support/window.ts';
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
