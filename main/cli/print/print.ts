import { resolve } from 'node:path';
import { messageOf, RequestError } from '#app/base/errors';
import { Composition } from '#app/contract/print/film';
import { findPrinter } from '#app/contract/print/find-printer';
import { defaultPreset, Preset, type Printer } from '#app/contract/print/printers';
import { wording } from '#app/contract/wording';
import { counted } from '#app/base/counted';
import { DONE, FAILED, type ExitStatus, type Invocation } from '../invocation';
import { follow, type RetryOption } from '../jobs';
import { printJson, printTable, tell } from '../output';
import { cellsOf } from './print-cells';

export interface PrintOptions extends RetryOption {
  pdf?: string;
  preset?: string;
  layout?: string;
  film?: string;
  landscape?: boolean;
  pixels?: Preset['pixels'];
  copies?: number;
  every: number;
  trueSize?: boolean;
  text: boolean;
  status?: boolean;
}

/** Of a PDF, which any of the printers' presets may shape. */
const forPdf = (printers: Printer[]): Preset[] => [
  { ...defaultPreset(), pixels: 'colour', name: 'PDF' },
  ...printers.flatMap(({ presets }) => presets),
];

function presetFor(presets: Preset[], options: PrintOptions): Preset {
  const { preset: name, layout, film, landscape, pixels, copies } = options;
  const base =
    name === undefined ? presets[0] : presets.find((one) => one.name.toLowerCase() === name.toLowerCase());
  if (!base) throw new RequestError('usage', `There is no preset named "${name}".`);
  const parsed = Preset.safeParse(
    {
      ...base,
      layout: layout?.toUpperCase().replace(/^(\d+)[,X](\d+)$/, 'STANDARD\\$1,$2') ?? base.layout,
      filmSize: film?.toUpperCase() ?? base.filmSize,
      orientation: landscape ? 'LANDSCAPE' : base.orientation,
      pixels: pixels ?? base.pixels,
      copies: copies ?? base.copies,
    },
    { error: wording },
  );
  if (parsed.success) return parsed.data;
  const { path, message } = parsed.error.issues[0]!;
  throw new RequestError('usage', `${path[0] === 'layout' ? '--layout' : '--film'}: ${message}.`);
}

async function showStatus(invocation: Invocation, { name, ...printer }: Printer): Promise<ExitStatus> {
  const library = await invocation.library();
  const status = await library
    .request('printers.status', { printer: { ...printer, id: '-', name: '-' } })
    .catch((error: unknown) => {
      throw new Error(`${name}: ${messageOf(error)}`, { cause: error });
    });
  if (invocation.json) printJson(status);
  else
    printTable(
      ['Name', 'Manufacturer', 'Model', 'Status'],
      [[status.name, status.manufacturer, status.model, status.message]],
    );
  return status.state === 'failure' ? FAILED : DONE;
}

export async function print(
  invocation: Invocation,
  words: string[],
  options: PrintOptions,
): Promise<ExitStatus> {
  const { pdf, text, trueSize } = options;
  const [node, what] = pdf === undefined ? [words[0], words.slice(1)] : [undefined, words];
  if (options.status ? what.length > 0 : what.length === 0)
    throw new RequestError(
      'usage',
      options.status ? '--status takes only a printer.' : 'Name a printer, and then what to print.',
    );
  const library = await invocation.library();
  const settings = await library.request('settings.get', {});
  const printer = node === undefined ? undefined : findPrinter(settings, node).printer;
  if (printer && options.status) return showStatus(invocation, printer);

  const preset = presetFor(printer?.presets ?? forPdf(settings.print.printers), options);
  const { cells, whole, names } = await cellsOf(library, what, options.every);
  const composition = Composition.parse({
    cells,
    preset,
    look: { cornerText: text, orientation: text, trueSize },
    header: { shown: text },
    footer: { shown: text },
  });
  const warnings = await library.request('film.check', { composition });
  const blocked = warnings.some(({ blocking }) => blocking);
  for (const { blocking, message, cellIds } of warnings) {
    const name = names.get(cellIds[0] ?? '');
    if (blocking || !blocked) tell(`${blocking ? '' : 'Warning: '}${message}${name ? ` (${name})` : ''}`);
  }
  if (blocked) return FAILED;

  if (printer) {
    const { id } = await library.request('film.print', {
      printer: printer.id,
      composition,
      once: !options.retry,
    });
    const status = await follow(invocation, id);
    return whole ? status : FAILED;
  }
  const path = resolve(pdf!);
  const { sheets } = await library.request('film.pdf', { composition, path });
  tell(`Wrote ${counted(sheets, 'sheet')} to ${pdf}.`);
  if (invocation.json) printJson({ path, sheets, warnings });
  return whole ? DONE : FAILED;
}
