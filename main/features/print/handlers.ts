import { readFile, rm } from 'node:fs/promises';
import { type Composition, studyUidsOf, type CellPreview } from '#app/contract/print/film';
import { findPrinter, targetOf } from '#app/contract/print/find-printer';
import { absolute, userOf, withProgress, type Session } from '../../base/session';
import type { HandlersOf } from '../../core/handlers';
import { CellRenderer } from './cell-renderer';
import type { PrintCore } from './context';
import { queuePrint } from './job';
import { filmOf, keepFilm } from './kept-films';
import { writePdf } from './pdf';
import { check, requirePrintable } from './render';
import { askStatus } from './service/link';
import { sourceCallsOf } from './source-calls';

/** Every study that a cell names, such as that of a fused series. */
function studiesIn(cell: object): Set<string> {
  const uids = new Set<string>();
  JSON.stringify(cell, (key, value: unknown) => (key === 'studyUid' && uids.add(value as string), value));
  return uids;
}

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
    'film.get': (_, session) => filmOf(core, userOf(session)),
    'film.keep': ({ composition }, session) => {
      keepFilm(core, userOf(session), composition);
      core.people.tell(userOf(session), { name: 'film.changed', payload: {} }, session);
    },
    'film.preview': async ({ order, pixelsPerMm }, { caller }) => {
      const preview = await renderer.call('render', {
        order,
        pixelsPerMm,
        bits: 8,
        negative: order.reversed,
      });
      for (const uid of studiesIn(order.cell)) core.viewings.previewed(caller, 'On the film', uid);
      return preview as CellPreview;
    },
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
