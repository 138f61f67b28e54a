import { join } from 'node:path';
import { ball, evenly } from '#app/volume/testing/phantom';
import { viewboxJson } from '../support/viewbox.ts';
import { expect, readViewport, requestFrom, test, viewportOf } from '../support/window.ts';
import { slice, upTo, words, writeImage } from '../window/images.ts';
import { choose, worklistRow } from '../window/screen.ts';
import { brightPart, crosshairIn, dragMouse, textOf, within, writePet, writeScan } from './support.ts';

const viewports = (page) => page.locator('.screen:not([inert]) .viewport');
const activate = (page, n) => viewportOf(page, n).dispatchEvent('pointerdown');
const PRIOR = { StudyInstanceUID: '2.25.8', StudyDate: '20230301', FrameOfReferenceUID: '2.25.9' };

test('two dates stand side by side in any plane at one scale, and nothing that was built is lost', async ({
  launch,
  folder,
}) => {
  const { page, library } = await launch();
  writeScan(join(folder, 'now'), ball([0, 0, 0], 30), { size: 64, offsets: evenly(41, 1) });
  // A wider field of coarser pixels, in which the ball lies 8 mm further back.
  writeScan(
    join(folder, 'then'),
    ball([0, 8, 0], 20),
    { size: 50, spacing: [2, 2], offsets: evenly(31, 2) },
    PRIOR,
  );
  await viewboxJson(library, 'import', folder);
  await worklistRow(page, 'Mar 1, 2024').dblclick();
  await expect(textOf(page, 2)).toContainText('Mar 1, 2023');

  // A plane belongs to its viewport.
  await choose(page, 'Plane', 'Coronal plane');
  await expect(textOf(page, 1)).toContainText('Coronal');
  await expect(textOf(page, 2)).not.toContainText('Coronal');
  await activate(page, 2);
  await page.keyboard.press('b');
  await expect(textOf(page, 2)).toContainText('Coronal');
  for (let i = 0; i < 4; i++) await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Shift+Y');
  const expectOneScale = async (first, second) => {
    const [now, then] = [await brightPart(page, first), await brightPart(page, second)];
    expect([now.size, then.size]).toEqual([within([30, 30], 1), within([20, 20], 1.2)]);
    expect(then.perMm).toBeCloseTo(now.perMm, 1);
    return now.perMm;
  };
  const fitted = await expectOneScale(1, 2);
  await viewportOf(page, 2).locator('.stage').hover();
  await page.keyboard.down('Control');
  await page.mouse.wheel(0, -120);
  await page.keyboard.up('Control');
  await expect.poll(() => expectOneScale(1, 2)).toBeCloseTo(1.15 * fitted, 1);
  await page.keyboard.press('f');
  await expect.poll(() => expectOneScale(1, 2)).toBeCloseTo(fitted, 1);

  // MPR on the prior keeps the current study.
  await page.keyboard.press('x');
  await expect(viewports(page)).toContainText([
    'Axial',
    'Coronal',
    'Sagittal',
    'Axial',
    'Coronal',
    'Sagittal',
  ]);
  await expect(textOf(page, 2)).not.toContainText('Mar 1, 2023');
  await expectOneScale(2, 5);
  await page.keyboard.press('x');
  await expect(viewports(page)).toContainText(['Coronal', 'Coronal']);

  // The layout and the match outlast the tab. 10 mm further back, only the larger ball is cut.
  await page.keyboard.press('Control+w');
  await worklistRow(page, 'Mar 1, 2024').dblclick();
  await expectOneScale(1, 2);
  await activate(page, 1);
  await page.keyboard.press('PageDown');
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('ArrowDown');
  expect([(await brightPart(page, 1)).any, (await brightPart(page, 2)).any]).toEqual([true, false]);

  await page.keyboard.press('Alt+1');
  await page.keyboard.press('Shift+Y');
  await expect(page.locator('.toast').last()).toContainText('Show slices of two studies');
  await page.keyboard.press('x');
  const [large, small] = [await viewportOf(page, 1).boundingBox(), await viewportOf(page, 3).boundingBox()];
  expect([large.width / small.width, large.height / small.height]).toEqual(within([2, 2], 0.02));
  const { knobs, centre } = await crosshairIn(page, 1);
  await dragMouse(page, knobs[0], [knobs[0][0], knobs[0][1] + 60]);
  await page.keyboard.press('c');
  await page.mouse.click(centre[0] - 80, centre[1] - 60);
  await page.mouse.dblclick(centre[0] + 80, centre[1] - 70);
  await activate(page, 2);
  await page.keyboard.press('Shift+M');
  const built = [/Axial ·/, /Oblique coronal MIP/, /Oblique sagittal ·/, /Curved/, /Cross-section/];
  await expect(viewports(page)).toContainText(built);
  await page.getByRole('button', { name: 'Back to 2D' }).click();
  await expect(viewports(page)).toHaveCount(1);
  await page.keyboard.press('x');
  await expect(viewports(page)).toContainText(built);
  await page.keyboard.press('Shift+X');
  await expect(textOf(page, 2)).not.toContainText('Oblique');
  await page.keyboard.press('Alt+ArrowLeft');
  await expect(viewports(page)).toContainText(built);

  // The protocol that it opened by needs the prior.
  await requestFrom(page, 'studies.delete', { uids: [PRIOR.StudyInstanceUID] });
  await expect(page.locator('.related')).toHaveCount(0);
  await page.keyboard.press('j');
  await expect(viewports(page)).toHaveCount(1);
});

test('a PET/CT hangs fused over its prior, its MIP leads to the spot, and an edited protocol comes back', async ({
  launch,
  folder,
}) => {
  const { page, library } = await launch();
  for (const [name, more] of Object.entries({ now: {}, then: PRIOR })) {
    writeScan(join(folder, name, 'ct'), () => 200, { offsets: evenly(31, 2) }, more);
    writePet(join(folder, name), [14, -8, 12], more);
  }
  await viewboxJson(library, 'import', folder);
  await worklistRow(page, 'Mar 1, 2024').dblclick();
  const row = [/Series 1/, /Fused with Series 2/, /Series 2/, /Rotating MIP/];
  await expect(viewports(page)).toContainText([...row, ...row]);
  for (const n of [3, 7]) await expect(textOf(page, n)).toContainText('Image 21 of 21');
  await expect(page.getByRole('button', { name: 'SUV sphere' })).toBeEnabled();
  await readViewport(page, 4);
  await activate(page, 4);
  await page.keyboard.press('i');
  await page.mouse.click(...(await brightPart(page, 4)).at);
  await expect(textOf(page, 1)).toContainText('Image 22 of 31');
  await expect(viewportOf(page, 3).locator('.cursor-3d')).toBeVisible();

  // The reader's place is kept from step to step.
  await page.keyboard.press('j');
  await page.keyboard.press('j');
  await expect(page.getByRole('group', { name: 'Steps of PET/CT with prior' })).toContainText(
    '3/6Fused coronal with prior',
  );
  await expect(viewports(page)).toContainText([/Fused with.*Coronal/, /Mar 1, 2023.*Fused with.*Coronal/]);
  await expect(viewportOf(page, 1).locator('.cursor-3d')).toBeVisible();

  await page.keyboard.press('Shift+C');
  await expect(page.locator('.toast').last()).toContainText('has colours of its own');

  await page.keyboard.press('Alt+1');
  await page.getByRole('button', { name: 'Fuse', exact: true }).click();
  await page.keyboard.press('2');
  const fused = [/Fused with.*Axial.*W 1500/, /Fused with.*Coronal/, /Fused with.*Sagittal/, /Rotating MIP/];
  await expect(viewports(page)).toContainText(fused);
  await choose(page, 'Hanging protocols', 'Save this arrangement');
  await page.getByLabel('Name').fill('Mine');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('dialog')).toHaveCount(0);
  await choose(page, 'Hanging protocols', 'Edit hanging protocols');
  await page.getByRole('button', { name: 'Copy the step' }).click();
  await page.getByRole('combobox', { name: 'Viewports' }).selectOption('1 × 1');
  await page.getByLabel('Shown').selectOption('Sagittal');
  await page.getByLabel('Slab').selectOption('MIP');
  await page.getByLabel('Thickness in mm').fill('0');
  await expect(page.getByRole('dialog').getByRole('alert')).toContainText('Step 2 has a number');
  await page.getByLabel('Thickness in mm').fill('12');
  await page.getByRole('button', { name: 'Save', exact: true }).click();
  await expect(page.getByRole('dialog')).toHaveCount(0);

  await page.keyboard.press('Control+w');
  await worklistRow(page, 'Mar 1, 2023').dblclick();
  await expect(viewports(page)).toContainText(fused);
  await page.keyboard.press('j');
  await expect(viewports(page)).toHaveText([/Fused with.*12 mm thick.*Sagittal MIP/]);
});

test('phases are one stack that keeps its slice, zoom and window, and ultrasound loops play in order', async ({
  launch,
  folder,
}) => {
  for (const phase of upTo(3))
    for (const z of upTo(6))
      writeImage(
        join(folder, 'mr', `${phase}-${z}.dcm`),
        slice(z, 50 * phase + z, {
          ...{ Modality: 'MR', InstanceNumber: 10 * phase + z, TemporalPositionIdentifier: phase },
          ...(phase > 1 && { WindowCenter: 1000, WindowWidth: 50 }),
        }),
      );
  for (const [n, frames] of [3, 1, 1, 4, 1].entries())
    writeImage(join(folder, 'us', `${n}.dcm`), {
      ...{ StudyInstanceUID: '2.25.11', Modality: 'US', InstanceNumber: n + 1, NumberOfFrames: frames },
      PixelData: words(() => 9, 64, 64 * frames),
    });
  const { page, open } = await launch({ paths: [join(folder, 'mr')] });
  await expect(page.locator('.stack-card')).toHaveText([/Phase 1 6 × 3/]);
  const grey = async () => (await readViewport(page)).onImage(0.5, 0.5)[0];
  expect(await grey()).toBe(51);
  await page.keyboard.press('End');
  await page.keyboard.press('Control+0');
  await page.keyboard.press('.');
  expect(await grey()).toBe(106);
  await expect(textOf(page)).toContainText(/Phase 2.*Image 6 of 6.*Zoom 100%/);
  await page.keyboard.press('p');
  await viewportOf(page).locator('.stage').click();
  for (const key of ['Escape', ',', 'h', 'Control+b']) await page.keyboard.press(key);
  await page.getByRole('button', { name: /^Probe.*Phase 2, image 6/ }).click();
  await expect(textOf(page)).toContainText(/Phase 2.*Image 6 of 6.*Flipped.*Zoom 100%/);
  await page.keyboard.press('Shift+Space');
  // A round takes a second, so looking once a second could always see the same phase.
  for (const phase of ['3', '1'])
    await expect
      .poll(() => page.locator('.phase-bar').getAttribute('aria-valuenow'), { intervals: [50] })
      .toBe(phase);
  await page.keyboard.press('Shift+Space');
  await page.keyboard.press('b');
  await page.locator('.phase-bar').click();
  await expect(textOf(page)).toContainText(/Coronal.*Phase 2/);

  await open(join(folder, 'us'));
  await expect(page.locator('.screen:not([inert]) .stack-card')).toHaveText([
    /Loop 1 3/,
    /Images 2/,
    /Loop 2 4/,
    /Images 1/,
  ]);
  await expect(textOf(page)).toContainText(/Playing.*Loop 1/);
  await page.keyboard.press('ArrowRight');
  await expect(textOf(page)).not.toContainText('Playing');
  await page.keyboard.press('ArrowRight');
  await expect(textOf(page)).toContainText(/Playing.*Loop 2/);
});
