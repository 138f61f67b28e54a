import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import type { Job } from '#app/contract/jobs';
import { addressOf } from '#app/contract/nodes';
import { Composition } from '#app/contract/print/film';
import { findPrinter, type Target } from '#app/contract/print/find-printer';
import { fillCaption } from '#app/features/print/captions';
import { sheetsOf, type Sheet } from '#app/features/print/sheets';
import { titleOf } from '../../jobs/selection';
import type { Runner } from '../../jobs/work';
import { CellRenderer } from './cell-renderer';
import type { PrintCore } from './context';
import { renderCell, requirePrintable } from './render';
import { printSheets, UNANSWERED, type OutgoingSheet } from './service/session';
import { keep, keyOf, sourceCallsOf, type KeptFiles } from './source-calls';

/** Each item is a sheet, whose data is its number. */
interface PrintPlan {
  printer: string;
  composition: Composition;
  kept: KeptFiles;
}

export async function queuePrint(
  core: PrintCore,
  renderer: CellRenderer,
  { printer }: Target,
  composition: Composition,
  once: boolean,
): Promise<Job> {
  await requirePrintable(renderer, composition);
  const sheets = sheetsOf(composition);
  const studies = [...new Map(sheets.flatMap((one) => one.studies).map((one) => [keyOf(one), one])).values()];
  const cut = composition.cells.flatMap(
    (cell) => cell?.scoutOf?.map(({ studyUid }) => ({ source: cell.source, uid: studyUid })) ?? [],
  );
  const [row] = await renderer.call('rows', studies.slice(0, 1));
  const title = titleOf({
    PatientName: row?.patientName,
    PatientID: row?.patientId,
    StudyDate: row?.date,
    StudyDescription: row?.description,
  });
  const { store } = core.library;
  const spool = store.absolute(`spool/${randomUUID()}`);
  try {
    const plan: PrintPlan = {
      printer: printer.id,
      composition,
      kept: await keep(core, [...studies, ...cut], spool),
    };
    const job = {
      kind: 'print' as const,
      title: studies.length > 1 ? `${title}, and ${studies.length - 1} more` : title,
      peer: printer.name,
      studyUids: studies.map(({ uid }) => uid),
      plan,
      spool,
      items: sheets.map(({ number }) => ({ key: String(number), label: `Sheet ${number}`, data: number })),
    };
    return await core.jobs.submit(job, once);
  } catch (error) {
    rmSync(spool, { recursive: true, force: true });
    throw error;
  }
}

async function outgoing(
  renderer: CellRenderer,
  composition: Composition,
  sheet: Sheet,
): Promise<Omit<OutgoingSheet, 'settle' | 'markUnanswered'>> {
  const { pixels, photometric, annotations } = composition.preset;
  const rows = await renderer.call('rows', sheet.studies);
  return {
    boxCount: sheet.boxes.length,
    annotations: annotations.map((one) => ({ ...one, text: fillCaption(one.text, sheet, rows) })),
    images: sheet.boxes.flatMap(({ position, order }) => {
      if (!order) return [];
      const render: OutgoingSheet['images'][number]['render'] = async (colour) => {
        const { picture, pixelsPerMm } = await renderCell(
          renderer,
          composition,
          { sheet: sheet.number, position, order: { ...order, colour: order.colour && colour } },
          {
            bits: !colour && pixels === 'grey-12' ? 12 : 8,
            negative: !colour && photometric === 'MONOCHROME1',
            planar: colour,
          },
        );
        return { picture, width: picture.columns / pixelsPerMm };
      };
      return { position, render };
    }),
  };
}

export function printRunner(core: PrintCore): Runner<PrintPlan, number> {
  const targetOfJob = ({ printer }: PrintPlan): Target => {
    try {
      return findPrinter(core.library.settings(), printer);
    } catch (error) {
      throw new Error('Its printer has been removed.', { cause: error });
    }
  };
  return {
    labels: {
      unit: 'sheet',
      icon: 'printer',
      name: 'Print on',
      doing: 'Printing on',
      done: 'Printed on',
      verb: 'Printed',
    },
    terms(plan) {
      const { printer, node } = targetOfJob(plan);
      return {
        lane: `print ${addressOf(node)}`,
        width: 1,
        attempts: printer.retries + 1,
        retrySeconds: printer.retryDelay,
      };
    },

    async run(work) {
      await core.library.ready;
      const { kept } = work.plan;
      // Parsing migrates the cells of a job that an earlier release queued.
      const composition = Composition.parse(work.plan.composition);
      const { printer, node } = targetOfJob(work.plan);
      const items = work.items();
      // Viewbox died while it waited for these.
      for (const item of items)
        if (item.state === 'unanswered') work.settle(item, 'failed', UNANSWERED, 'unanswered');

      await using renderer = new CellRenderer(sourceCallsOf(core, kept));
      using _ = renderer.stopOn(work.signal);
      const warnings = new Set<string>();
      const tell = (message: string): void => core.notify(`Printer ${printer.name}`, message);
      const all = sheetsOf(composition);
      const sheets: OutgoingSheet[] = [];
      for (const item of items.filter(({ state }) => state === 'pending')) {
        work.signal.throwIfAborted();
        sheets.push({
          ...(await outgoing(renderer, composition, all[item.data - 1]!)),
          markUnanswered: () => work.markUnanswered(item),
          settle(state, message, code) {
            work.settle(item, state, message, code);
            if (state === 'warned') tell(`${item.label}: ${message}`);
          },
        });
      }
      if (sheets.length === 0) return '';
      await printSheets(core.nodes.peerFor(node), {
        preset: composition.preset,
        trueSize: composition.look.trueSize,
        sheets,
        signal: work.signal,
        warn(message) {
          if (warnings.has(message)) return;
          warnings.add(message);
          tell(message);
          work.report({ message: [...warnings].join(' ') });
        },
      });
      return [...warnings].join(' ');
    },
  };
}
