import { randomUUID } from 'node:crypto';
import { open, rm, stat, type FileHandle } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { RequestError } from '#app/base/errors';
import type { Composition } from '#app/contract/print/film';
import { brightnessOf, filmOf } from '#app/features/print/films';
import { discard } from '#app/features/print/place-on-film';
import { sheetsOf } from '#app/features/print/sheets';
import type { Picture } from '#app/imaging/picture';
import { makePrivateFile } from '#native/files/private';
import { renameFile } from '#native/files/rename';
import { codeOf, explainUnwritten } from '../../base/files/system-errors';
import type { Task } from '../../base/task';
import { PdfWriter } from '../../codecs/pdf-writer';
import type { CellRenderer } from './cell-renderer';
import { renderCell } from './render';

/** A mistake such as `--pdf *.dcm` must not overwrite an image. */
async function refuseToReplace(path: string): Promise<void> {
  const found = await stat(path).catch(() => undefined);
  if (!found || (found.isFile() && found.size === 0)) return;
  if (found.isFile()) {
    await using file = await open(path);
    if ((await file.read(Buffer.alloc(4), 0, 4)).buffer.toString() === '%PDF') return;
  }
  throw new RequestError('usage', `${path} is not a PDF, and is not replaced by one.`);
}

async function writeSheets(
  file: FileHandle,
  renderer: CellRenderer,
  composition: Composition,
  task: Task,
): Promise<number> {
  const { preset, cells } = composition;
  const film = filmOf(preset);
  const pdf = new PdfWriter(file, film);
  const sheets = sheetsOf(composition);
  const total = cells.filter(Boolean).length;
  let done = 0;
  for (const { number, boxes } of sheets) {
    pdf.shade({ ...film, x: 0, y: 0 }, brightnessOf(preset.borderDensity, preset));
    for (const { order, position, ...box } of boxes) {
      task.signal.throwIfAborted();
      if (!order) {
        pdf.shade(box, brightnessOf(preset.emptyDensity, preset));
        continue;
      }
      const cell = { sheet: number, position, order };
      const tones = { bits: 8, negative: order.reversed } as const;
      const { picture, pixelsPerMm } = await renderCell(renderer, composition, cell, tones);
      const [width, height] = [picture.columns / pixelsPerMm, picture.rows / pixelsPerMm];
      const [x, y] = [box.x + (box.width - width) / 2, box.y + (box.height - height) / 2];
      await pdf.image({ x, y, width, height }, picture as Picture);
      discard(picture);
      task.progress(++done, total);
    }
    await pdf.endPage();
  }
  await pdf.end();
  await file.sync();
  return sheets.length;
}

/** Returns the number of sheets. The file appears whole or not at all. */
export async function writePdf(
  path: string,
  renderer: CellRenderer,
  composition: Composition,
  task: Task,
): Promise<number> {
  await refuseToReplace(path);
  const draft = join(dirname(path), `.${randomUUID()}.part`);
  try {
    makePrivateFile(draft);
    const file = await open(draft, 'w');
    const sheets = await writeSheets(file, renderer, composition, task).finally(() => file.close());
    await renameFile(draft, path);
    return sheets;
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined);
    if (!codeOf(error)) throw error;
    throw new Error(explainUnwritten(path, error), { cause: error });
  }
}
