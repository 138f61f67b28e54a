import { readFile, rm } from 'node:fs/promises';
import { Composition, studyUidsOf, type CellPreview } from '#app/contract/print/film';
import { findPrinter, targetOf } from '#app/contract/print/find-printer';
import { absolute, withProgress, type Session } from '../../base/session';
import type { HandlersOf } from '../../core/handlers';
import { CellRenderer } from './cell-renderer';
import type { PrintCore } from './context';
import { queuePrint } from './job';
import { writePdf } from './pdf';
import { check, requirePrintable } from './render';
import { askStatus } from './service/link';
import { sourceCallsOf } from './source-calls';

/** The composition is a draft that belongs to no study. */
const [NO_STUDY, DRAFT] = ['', 'film'];

export const keptFilm = ({ state }: PrintCore['library']): Composition | null =>
  Composition.safeParse(state.drafts(NO_STUDY)[DRAFT]).data ?? null;

export function filmHandlers(core: PrintCore, renderer: CellRenderer): HandlersOf<'film' | 'printers'> {
  const { library } = core;
  const savePdf = (composition: Composition, path: string, session: Session): Promise<{ sheets: number }> =>
    withProgress(session, 'Writing the sheets', async (task) => {
      await using own = new CellRenderer(sourceCallsOf(core));
      using _ = own.stopOn(task.signal);
      await requirePrintable(own, composition);
      const sheets = await writePdf(path, own, composition, task);
      core.audit.record(session.caller, 'printed', 'Saved as a PDF', studyUidsOf(composition));
      return { sheets };
    });
  return {
    'film.get': () => keptFilm(library),
    'film.keep': ({ composition }) => void library.state.putDrafts(NO_STUDY, { [DRAFT]: composition }),
    'film.preview': ({ order, pixelsPerMm }) =>
      renderer.call('render', {
        order,
        pixelsPerMm,
        bits: 8,
        negative: order.reversed,
      }) as Promise<CellPreview>,
    'film.check': ({ composition }) => check(renderer, composition),
    'film.print': async ({ printer, composition, once }, session) => {
      const job = await queuePrint(
        core,
        renderer,
        findPrinter(library.settings(), printer),
        composition,
        once,
      );
      core.audit.record(session.caller, 'printed', `Queued for ${job.peer}`, job.studyUids);
      return job;
    },
    'film.pdf': ({ composition, path }, session) => savePdf(composition, absolute([path])[0]!, session),
    'film.pdfBytes': async ({ composition }, session) => {
      const path = library.store.absolute(library.store.incomingPath());
      try {
        return { ...(await savePdf(composition, path, session)), bytes: await readFile(path) };
      } finally {
        await rm(path, { force: true });
      }
    },
    'printers.status': ({ printer }, { signal }) =>
      askStatus(core.nodes.peerFor(targetOf(printer).node), signal),
  };
}
