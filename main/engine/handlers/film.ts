import { Composition, studyUidsOf, type CellPreview } from '#app/contract/print/film';
import { Darkroom } from '../../print/darkroom';
import { queuePrint } from '../../print/job';
import { writePdf } from '../../print/pdf';
import { findPrinter, targetOf } from '../../print/printers';
import { check, requirePrintable } from '../../print/render';
import { shelfOf } from '../../print/shelf';
import { askStatus } from '../../services/print/link';
import type { Engine } from '../engine';
import { absolute, withProgress } from '../session';
import type { HandlersOf } from './all';

/** The composition is a draft that belongs to no study. */
const [NO_STUDY, DRAFT] = ['', 'film'];

export function filmHandlers(engine: Engine): HandlersOf<'film' | 'printers'> {
  const { library, darkroom } = engine;
  return {
    'film.get': () => Composition.safeParse(library.state.drafts(NO_STUDY)[DRAFT]).data ?? null,
    'film.keep': ({ composition }) => library.state.putDrafts(NO_STUDY, { [DRAFT]: composition }),
    'film.preview': ({ order, pixelsPerMm }) =>
      darkroom.call('render', {
        order,
        pixelsPerMm,
        bits: 8,
        negative: order.reversed,
      }) as Promise<CellPreview>,
    'film.check': ({ composition }) => check(darkroom, composition),
    'film.print': async ({ printer, composition, once }, session) => {
      const job = await queuePrint(engine, findPrinter(library.settings(), printer), composition, once);
      engine.audit.record(session.caller, 'printed', `Queued for ${job.peer}`, job.studyUids);
      return job;
    },
    'film.pdf': ({ composition, path }, session) =>
      withProgress(session, 'Writing the sheets', async (task) => {
        absolute([path]);
        await using own = new Darkroom(shelfOf(engine));
        using _ = own.stopOn(task.signal);
        await requirePrintable(own, composition);
        const sheets = await writePdf(path, own, composition, task);
        engine.audit.record(session.caller, 'printed', 'Saved as a PDF', studyUidsOf(composition));
        return { sheets };
      }),
    'printers.status': ({ printer }, { signal }) =>
      askStatus(engine.pacs.nodes.peerFor(targetOf(printer).node), signal),
  };
}
