import { create } from 'zustand';
import { studyUidsOf, type Composition } from '#app/contract/print/film';
import type { FilmSize } from '#app/contract/print/printers';
import { filmOf, filmSizes } from '#app/features/print/films';
import { sheetsOf } from '#app/features/print/sheets';
import { MAX_PAPER_SHEETS } from '#app/contract/shell';
import { noteOutput } from '../../../platform/audit';
import { count } from '../../../platform/count';
import { inBrowser } from '../../../platform/in-browser';
import { shell } from '../../../platform/shell';
import { transport } from '../../../platform/transport';
import { confirm } from '../../../ui/components/confirm';
import { toast } from '../../../ui/components/toast';
import { announce } from '../../../ui/jobs/announce';
import { patientLabel } from '../../../ui/labels';
import { knownShortfalls } from '../../../viewer/actions';
import { identityOf } from '../../../viewer/windows';
import { usePrinters } from '../printers/store';
import { imagesIn } from './edits';
import { drawSheet } from './paper';
import { markPrinted } from './printed';
import { changeFilm, useFilm } from './store';
import { studiesOfCells } from './studies';

const MOST_LISTED = 8;
const PAPERS: FilmSize[] = ['A4', 'A3', '8_5INX11IN', '11INX17IN'];

/** What is under way, or empty. */
export const useOutput = create<string>(() => '');

/** Runs one output at a time, once the film has passed its check and the user has seen any doubts. */
async function output(action: string, work: (composition: Composition) => Promise<void>): Promise<void> {
  if (useOutput.getState()) return;
  useOutput.setState('Checking the film…', true);
  try {
    const composition = useFilm.getState().settled;
    const warnings = await transport.request('film.check', { composition });
    const blocking = warnings.find((warning) => warning.blocking);
    if (blocking) throw new Error(blocking.message);
    const { studies } = await studiesOfCells(imagesIn(composition.cells));
    const patients = new Map(studies.map(({ row }) => [identityOf(row), patientLabel(row)]));
    const shareSheet = warnings.some(({ kind }) => kind === 'patients');
    const doubts = [
      ...(patients.size > 1 && !shareSheet
        ? [
            `The film holds ${patients.size} patients: ${[...patients.values()].slice(0, MOST_LISTED).join('; ')}.`,
          ]
        : []),
      ...warnings.map(({ message }) => message),
      ...studies.flatMap((study) =>
        knownShortfalls(study).map(({ text }) => `${patientLabel(study.row)}: ${text}`),
      ),
    ];
    if (doubts.length > MOST_LISTED)
      doubts.splice(MOST_LISTED, Infinity, `And ${count(doubts.length - MOST_LISTED, 'other warning')}.`);
    const danger = shareSheet || patients.size > 1;
    const question = { title: `${action} in spite of this?`, message: doubts.join('\n\n'), action, danger };
    if (doubts.length === 0 || (await confirm(question))) await work(composition);
  } finally {
    useOutput.setState('', true);
  }
}

export async function printOnFilm(): Promise<void> {
  const printer = usePrinters.getState().find(({ id }) => id === useFilm.getState().settled.printerId);
  if (!printer) throw new Error('Choose a printer first, or add one.');
  await output('Print', async (composition) => {
    const job = await transport.request('film.print', { printer: printer.id, composition });
    markPrinted(composition);
    const queued = new AbortController();
    toast(`Queued ${count(sheetsOf(composition).length, 'sheet')} for ${printer.name}.`, {
      signal: queued.signal,
    });
    announce(job, { onNews: () => queued.abort() });
  });
}

export const savePdf = (): Promise<void> =>
  output('Save', async (composition) => {
    const filters = [{ name: 'PDF', extensions: ['pdf'] }];
    const path = inBrowser
      ? undefined
      : await shell.request('shell.chooseSavePath', { name: 'Film.pdf', filters });
    if (path === null) return;
    useOutput.setState('Writing the PDF…', true);
    const { sheets, bytes }: { sheets: number; bytes?: Uint8Array } = await (path
      ? transport.request('film.pdf', { composition, path })
      : transport.request('film.pdfBytes', { composition }));
    if (bytes) await shell.request('shell.saveFile', { name: 'Film.pdf', filters, bytes });
    markPrinted(composition);
    toast(`Saved ${count(sheets, 'sheet')} as PDF. Print it at actual size, not fitted to the page.`);
  });

/** Shrinking a film to fit paper would falsify its sizes, so it is laid out anew, for the user to see. */
async function offerPaper(): Promise<void> {
  const { preset } = useFilm.getState().settled;
  const region = new Intl.Locale(navigator.language).region ?? '';
  const filmSize = ['US', 'CA', 'MX'].includes(region) ? '8_5INX11IN' : 'A4';
  const { name } = filmSizes[filmSize];
  const message = `Sheets print at their physical size, and office printers take no ${filmSizes[preset.filmSize].name} paper. Look over the new sheets, then print again.`;
  if (await confirm({ title: `Lay the sheets out on ${name} paper?`, message, action: `Use ${name}` }))
    changeFilm({ preset: { ...preset, filmSize } });
}

export async function printOnPaper(): Promise<void> {
  if (!PAPERS.includes(useFilm.getState().settled.preset.filmSize)) return offerPaper();
  await output('Print', async (composition) => {
    const { preset } = composition;
    const sheets = sheetsOf(composition);
    if (sheets.length > MAX_PAPER_SHEETS)
      throw new Error(
        `At most ${MAX_PAPER_SHEETS} sheets go to an office printer at once. Save a PDF instead.`,
      );
    const pages = [];
    for (const sheet of sheets) {
      useOutput.setState(`Drawing sheet ${sheet.number} of ${sheet.count}…`, true);
      pages.push(await drawSheet(sheet, preset));
    }
    useOutput.setState('Waiting for the print dialog…', true);
    const { width, height } = filmOf(preset);
    const paper = { width, height, pages, copies: preset.copies, colour: preset.pixels === 'colour' };
    if (!(await shell.request('shell.printPages', paper))) return;
    markPrinted(composition);
    await noteOutput('printed', 'Sent to an office printer', studyUidsOf(composition));
    // A browser does not tell whether its dialog was cancelled.
    toast(`Sent ${count(pages.length, 'sheet')} to the ${inBrowser ? 'print dialog' : 'office printer'}.`);
  });
}
