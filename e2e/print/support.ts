// Printers for tests: DCMTK's dcmprscp, and one that answers as a test says.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { Composition } from '#app/contract/print/film';
import { sheetsOf } from '#app/features/print/sheets';
import { AS_FILED } from '#app/view/view';
import { CommandField } from '#main/dimse/command';
import { anyOffer } from '#main/dimse/testing/scripted-peer';
import { PrintClass } from '#main/features/print/service/protocol';
import { ctSlice, writeObjects } from '../support/objects';
import { scriptedPacs } from '../support/scripted-pacs';
import { newStation } from '../support/station';
import { temporaryFolder } from '../support/viewbox';
import { launchDcmprscp, pictureIn } from './dcmprscp';

export { pictureIn };

/** 160 × 140 mm in oblong pixels: a bright square of 100 mm with a dark notch in its top left corner. */
export function plate(n, overrides = {}) {
  const [columns, rows] = [320, 140];
  const values = Uint16Array.from({ length: columns * rows }, (_, i) => {
    const [x, y] = [(i % columns) / 2 - 30, Math.floor(i / columns) - 20];
    const inside = x >= 0 && x < 100 && y >= 0 && y < 100;
    return inside && !(x >= 10 && x < 20 && y >= 10 && y < 20) ? 500 + n : 0;
  });
  return ctSlice(n, {
    ...{ Columns: columns, Rows: rows, PixelSpacing: [1, 0.5], WindowCenter: 500, WindowWidth: 1000 },
    PixelData: new Uint8Array(values.buffer),
    ...overrides,
  });
}

export const cellOf = (object, view = {}, more = {}) => ({
  id: object.SOPInstanceUID,
  source: 'library',
  view: {
    ...AS_FILED,
    studyUid: object.StudyInstanceUID,
    image: { uid: object.SOPInstanceUID, frame: 1 },
    ...view,
  },
  ...more,
});

/** Small and coarse, unless the preset says otherwise. */
export const compose = (cells, preset = {}, more = {}) =>
  Composition.parse({
    cells,
    preset: { filmSize: '8INX10IN', layout: 'STANDARD\\1,1', pitch: 0.5, ...preset },
    ...more,
  });

export const BARE = {
  look: { cornerText: false, orientation: false },
  header: { shown: false },
  footer: { shown: false },
};

/** The bright square's width and height in pixels, through the middle of the picture, to a fraction of one. */
export function squareIn({ columns, rows, channels = 1, data }) {
  const level = (x, y) => data[(y * columns + x) * channels];
  const [x, y] = [columns >> 1, rows >> 1];
  const run = (value) => {
    let sum = 0;
    for (const step of [-1, 1]) for (let i = Math.max(step, 0); value(i) > 0; i += step) sum += value(i);
    return sum / level(x, y);
  };
  return [run((i) => level(x + i, y)), run((i) => level(x, y + i))];
}

export const at = ({ columns, rows, channels, data }, u, v) =>
  data[(Math.floor(v * rows) * columns + Math.floor(u * columns)) * channels];
export const worst = (a, b, scale = 1) =>
  a.reduce((most, value, i) => Math.max(most, Math.abs(value / scale - b[i])), 0);
export const markup = (object, kind, points, more = {}) => ({
  ...{ id: kind, kind, points, createdAt: 1, image: { uid: object.SOPInstanceUID, frame: 1 } },
  ...more,
});

export async function stationWith(objects) {
  const station = await newStation();
  const server = await station.serve();
  const paths = writeObjects(temporaryFolder(), objects);
  await server.request('library.import', { paths });
  const preview = (composition, pixelsPerMm = 2, box = 0, sheet = 0) =>
    server.request('film.preview', { order: sheetsOf(composition)[sheet].boxes[box].order, pixelsPerMm });
  const print = (printer, composition) =>
    server.ended(server.request('film.print', { printer, composition, once: true }));
  return { ...station, ...server, paths, preview, print };
}

export const startDcmprscp = () => launchDcmprscp(temporaryFolder(), onTestFinished);

const nameIn = (table, value) => Object.keys(table).find((name) => table[name] === value);

/**
 * A strict printer with the quirks of real ones. `script` gets each step, such as `N-SET GreyImageBox`, and the
 * request. It may return a status or command fields to answer with, or `'silence'`.
 */
export async function scriptedPrinter(script = () => undefined, options = {}) {
  const { classes = Object.keys(PrintClass), status = {}, delay = 0, syntax } = options;
  const offer = syntax ? { ...anyOffer, chooseSyntax: () => syntax } : anyOffer;
  const printer = { address: '', steps: [], requests: [], printed: [], endings: [] };
  const films = new Map();
  let [serial, session] = [0, ''];
  const newUid = () => `2.25.77.${++serial}`;
  const references = (uids) =>
    uids.map((uid) => ({ ReferencedSOPClassUID: '1.2', ReferencedSOPInstanceUID: uid }));

  async function perform(step, { dataSet, command }) {
    const uid = command.RequestedSOPInstanceUID;
    if (step === 'N-GET Printer')
      return [
        {},
        { PrinterStatus: 'NORMAL', PrinterStatusInfo: 'NORMAL', PrinterName: 'Scripted', ...status },
      ];
    if (step === 'N-CREATE FilmSession') return [{ AffectedSOPInstanceUID: (session = newUid()) }];
    if (step === 'N-CREATE PresentationLut') return [{ AffectedSOPInstanceUID: newUid() }];
    if (step === 'N-CREATE FilmBox') {
      await sleep(delay);
      const [parent] = dataSet.items('ReferencedFilmSessionSequence');
      const named = ['ReferencedSOPClassUID', 'ReferencedSOPInstanceUID'].map((name) => parent?.string(name));
      if (String(named) !== String([PrintClass.FilmSession, session])) return [{ Status: 0x0120 }];
      const [kind, list = '1'] = dataSet.string('ImageDisplayFormat').split('\\');
      const count = list.split(',').reduce((a, b) => (kind === 'STANDARD' ? a * b : Number(a) + Number(b)));
      const film = { dataSet, session, boxes: Array.from({ length: count }, newUid), images: {} };
      const slots = dataSet.has('AnnotationDisplayFormatID') ? references([newUid(), newUid()]) : undefined;
      const AffectedSOPInstanceUID = newUid();
      films.set(AffectedSOPInstanceUID, film);
      return [
        { AffectedSOPInstanceUID },
        { ReferencedImageBoxSequence: references(film.boxes), ReferencedBasicAnnotationBoxSequence: slots },
      ];
    }
    if (step.endsWith('ImageBox')) {
      const position = dataSet.number('ImageBoxPosition');
      const film = [...films.values()].find(({ boxes }) => boxes[position - 1] === uid);
      if (!film) return [{ Status: 0x0112 }];
      const [image] = dataSet.items(
        step.includes('Grey') ? 'BasicGrayscaleImageSequence' : 'BasicColorImageSequence',
      );
      film.images[position] = { box: dataSet, image, picture: pictureIn(image) };
    }
    if (step.startsWith('N-ACTION')) {
      const due = [...films].flatMap(([key, film]) => (key === uid || film.session === uid ? film : []));
      if (due.some(({ images }) => Object.keys(images).length === 0)) return [{ Status: 0xb603 }];
      printer.printed.push(...due);
    }
    if (step === 'N-DELETE FilmBox') films.delete(uid);
    return [{}];
  }

  const pacs = await scriptedPacs(
    async (request) => {
      const { CommandField: operation, AffectedSOPClassUID, RequestedSOPClassUID } = request.command;
      const step = `${nameIn(CommandField, operation)} ${nameIn(PrintClass, AffectedSOPClassUID ?? RequestedSOPClassUID)}`;
      printer.steps.push(step);
      printer.requests.push({ step, ...request });
      const said = await script(step, request, printer.steps.filter((one) => one === step).length);
      const override = typeof said === 'number' ? { Status: said } : said;
      const refused = override?.Status && !/^(b...|1|107|116)$/.test(override.Status.toString(16));
      const [fields, attributes] = refused ? [{}] : await perform(step, request);
      if (said === 'silence') await once(request.association.layer.transport, 'close').catch(() => {});
      else await request.reply({ Status: 0, ...fields, ...override }, attributes);
    },
    { offer: (uid) => (classes.includes(nameIn(PrintClass, uid)) ? offer : undefined) },
  );
  const port = Number(pacs.address.split(':')[1]);
  return Object.assign(printer, { address: pacs.address, port, endings: pacs.endings });
}
