import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { viewbox } from '../support/viewbox';
import { writeSlices } from './ct-data';

/** A temporary library with a CT of each length. Study `i` has the patient ID `idOf(i)`. */
export async function libraryOf(lengths: number[]): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), 'viewbox-bench-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const [files, library] = [join(folder, 'files'), join(folder, 'library')];
  lengths.forEach((length, i) =>
    writeSlices(join(files, String(i)), length, { PatientID: idOf(i), PatientName: `Synthetic^${idOf(i)}` }),
  );
  const { status, stderr } = await viewbox(library, 'import', files);
  expect(status, stderr).toBe(0);
  rmSync(files, { recursive: true });
  return library;
}

const idOf = (i: number): string => `BENCH${100 + i}`;

export async function findStudy(page, i: number) {
  await page.keyboard.press('Control+f');
  await page.locator('input:focus').fill(idOf(i));
  await page.waitForFunction(() => document.querySelectorAll('[role=row][aria-selected]').length === 1);
  const row = page.getByRole('row').filter({ hasText: idOf(i) });
  await row.waitFor();
  return row;
}
