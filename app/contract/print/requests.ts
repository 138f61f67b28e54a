import { z } from 'zod';
import { READER, READER_HERE } from '../access';
import { bulky, command, Nothing, query } from '../declare';
import type { Job } from '../jobs';
import { NodeRef } from '../nodes';
import { CellOrder, Composition, type CellPreview, type FilmWarning } from './film';
import { Printer, type PrinterStatus } from './printers';

export const printRequests = {
  /** The composition that was last kept, or null. It outlasts closing and crashes. */
  'film.get': query<Composition | null>(READER)(Nothing),
  'film.keep': query<void>(READER)(z.object({ composition: Composition.nullable() })),
  /** One cell as it will print, at the screen's resolution. It fails with the reason why it cannot print. */
  'film.preview': bulky(
    query<CellPreview>(READER)(z.object({ order: CellOrder, pixelsPerMm: z.number().min(0.1).max(50) })),
  ),
  /** What the user should know before printing. */
  'film.check': query<FilmWarning[]>(READER)(z.object({ composition: Composition })),
  /** Queues the sheets for a printer: its ID or name, or `AET@HOST:PORT`. A blocking warning refuses it. */
  'film.print': command<Job>(READER)(
    z.object({ printer: NodeRef, composition: Composition, once: z.boolean().default(false) }),
  ),
  /** Writes the sheets at their physical size to an absolute path, with `progress` events. */
  'film.pdf': command<{ sheets: number }>(READER_HERE)(
    z.object({ composition: Composition, path: z.string().min(1).max(32_768) }),
  ),
  /** The same PDF, for a browser to save. */
  'film.pdfBytes': bulky(
    query<{ sheets: number; bytes: Uint8Array }>(READER)(z.object({ composition: Composition })),
  ),
  /** Asks a printer, which need not have been saved. It fails with the reason why it cannot be reached. */
  'printers.status': query<PrinterStatus>(READER)(z.object({ printer: Printer })),
} as const;
