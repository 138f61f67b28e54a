// A scripted printer, for colour, annotations and every way in which a job can go wrong.
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { expect, test, vi } from 'vitest';
import { nodeAt } from '#app/contract/find-node';
import { defaultSettings } from '#app/contract/settings';
import { IMPLICIT_LITTLE_ENDIAN } from '#app/dicom/transfer-syntaxes';
import { encodeFile } from '#app/dicom/write-file';
import { sheetsOf } from '#app/features/print/sheets';
import { CommandField } from '#main/dimse/command';
import { isTransient } from '#main/dimse/peer-error';
import { PrintClass, PRINTER_INSTANCE } from '#main/features/print/service/protocol';
import { printSheets } from '#main/features/print/service/session';
import { ctSlice, range, writeObjects } from '../support/objects';
import { encode } from '../support/scripted-pacs';
import { newStation } from '../support/station';
import { temporaryFolder } from '../support/viewbox';
import { cellOf, compose, plate, scriptedPrinter } from './support';

const plates = range(3).map((n) => plate(40 * n));
const cells = plates.map((object) => cellOf(object));
const red = ctSlice(1, {
  ...{ series: 2, SOPClassUID: '1.2.840.10008.5.1.4.1.1.7', Modality: 'OT', PatientName: 'Test^Alpha' },
  ...{ SamplesPerPixel: 3, PhotometricInterpretation: 'RGB', PlanarConfiguration: 0 },
  ...{ BitsAllocated: 8, BitsStored: 8, HighBit: 7 },
  PixelData: Uint8Array.from({ length: 768 }, (_, i) => [200, 40, 10][i % 3]),
});

const middle = ({ columns, rows, data }, plane = 0) =>
  data[(plane * rows + (rows >> 1)) * columns + (columns >> 1)];
/** Which of the plates each printed sheet bears, from 1. */
const platesOn = ({ printed }) =>
  printed.map(({ images }) => Math.round((middle(images[1].picture) - 128) / 10.2));

async function setUp() {
  const station = await newStation();
  const server = await station.serve();
  await server.request('library.import', { paths: writeObjects(temporaryFolder(), [...plates, red]) });
  const queue = async ({ port }, composition, fields = {}) => {
    const printer = {
      id: 'p',
      name: 'Film',
      aeTitle: 'PACS',
      host: '127.0.0.1',
      port,
      retryDelay: 0.01,
      ...fields,
    };
    await server.request('settings.set', { values: { 'print.printers': [printer] } });
    return server.request('film.print', { printer: 'film', composition });
  };
  return { ...station, ...server, queue, print: (...wish) => server.ended(queue(...wish)) };
}

const stringsOf = (dataSet, names) => Object.fromEntries(names.map((name) => [name, dataSet.string(name)]));
const firstOf = (printer, step) => printer.requests.find((one) => one.step === step).dataSet;

test('a job takes the standard’s steps with the stock attributes, on a slow and terse printer', async () => {
  const station = await setUp();
  const printer = await scriptedPrinter(undefined, { delay: 500 });
  const composition = compose([...cells, null, cells[0]], { layout: 'STANDARD\\2,2' });
  expect(await station.print(printer, composition)).toMatchObject({
    state: 'done',
    done: 2,
    total: 2,
    message: '',
  });
  const sheet = (count) => [
    'N-CREATE FilmBox',
    ...Array(count).fill('N-SET GreyImageBox'),
    'N-ACTION FilmBox',
    'N-DELETE FilmBox',
  ];
  expect(printer.steps).toEqual([
    'N-GET Printer',
    'N-CREATE FilmSession',
    ...sheet(3),
    ...sheet(1),
    'N-DELETE FilmSession',
  ]);
  await vi.waitFor(() => expect(printer.endings).toEqual(['released']));
  const expected = {
    'N-CREATE FilmSession': {
      NumberOfCopies: '1',
      PrintPriority: 'MED',
      MediumType: 'BLUE FILM',
      FilmDestination: 'PROCESSOR',
    },
    'N-CREATE FilmBox': {
      MagnificationType: 'CUBIC',
      BorderDensity: 'BLACK',
      MinDensity: '10',
      MaxDensity: '300',
      Trim: 'NO',
    },
  };
  for (const [step, values] of Object.entries(expected))
    expect(stringsOf(firstOf(printer, step), Object.keys(values))).toEqual(values);
  const omitted = [
    'SmoothingType',
    'ConfigurationInformation',
    'AnnotationDisplayFormatID',
    'Illumination',
    'SpecificCharacterSet',
  ];
  expect(omitted.filter((name) => firstOf(printer, 'N-CREATE FilmBox').has(name))).toEqual([]);
});

test('colour goes in planes as previewed, and grey in either polarity', async () => {
  const station = await setUp();
  const sent = async (preset, options) => {
    const printer = await scriptedPrinter(undefined, options);
    const composition = compose([cellOf(red)], preset);
    await station.print(printer, composition);
    const { order } = sheetsOf(composition)[0].boxes[0];
    const { picture } = await station.request('film.preview', { order, pixelsPerMm: 2 });
    return { ...printer.printed[0].images[1], previewed: picture };
  };
  const colour = await sent({ pixels: 'colour' });
  expect(stringsOf(colour.image, ['PhotometricInterpretation', 'PlanarConfiguration'])).toEqual({
    PhotometricInterpretation: 'RGB',
    PlanarConfiguration: '1',
  });
  expect(range(3, 0).map((plane) => middle(colour.picture, plane))).toEqual([200, 40, 10]);
  const size = colour.picture.columns * colour.picture.rows;
  expect(
    colour.previewed.data.every(
      (value, i) => value === colour.picture.data[(i % 3) * size + Math.floor(i / 3)],
    ),
  ).toBe(true);

  expect(middle((await sent({})).picture)).toBe(84);
  expect(middle((await sent({}, { classes: ['ColourMeta'] })).picture, 2)).toBe(84);
  const odd = await sent({ maxSide: 105, filmSize: '14INX14IN' }, { syntax: IMPLICIT_LITTLE_ENDIAN });
  expect([odd.picture.columns, odd.image.bytes('PixelData').length, middle(odd.picture)]).toEqual([
    105,
    105 * 105 + 1,
    84,
  ]);
  const mono1 = await sent({ photometric: 'MONOCHROME1' });
  expect([
    mono1.image.string('PhotometricInterpretation'),
    middle(mono1.picture),
    middle(mono1.previewed),
  ]).toEqual(['MONOCHROME1', 171, 84]);
  const reversed = await sent({ polarity: 'REVERSE' });
  expect([reversed.box.string('Polarity'), middle(reversed.picture), middle(reversed.previewed)]).toEqual([
    'REVERSE',
    84,
    171,
  ]);
});

test('presentation LUT, annotations and collating', async () => {
  const station = await setUp();
  const annotations = [{ position: 2, text: 'Zoë: {patient} {sheet}/{sheets}' }];
  const preset = { presentationLut: true, annotationFormat: 'LABEL', annotations, collate: true, copies: 2 };
  const composition = compose(cells.slice(0, 2), preset);
  const printer = await scriptedPrinter();
  expect(await station.print(printer, composition)).toMatchObject({ state: 'done', done: 2, message: '' });
  const sheet = ['N-CREATE FilmBox', 'N-SET GreyImageBox', 'N-SET AnnotationBox'];
  expect(printer.steps.slice(1)).toEqual([
    ...['N-CREATE PresentationLut', 'N-CREATE FilmSession', ...sheet, ...sheet],
    ...['N-ACTION FilmSession', 'N-DELETE FilmSession', 'N-DELETE PresentationLut'],
  ]);
  expect(firstOf(printer, 'N-CREATE FilmBox').number('Illumination')).toBe(2000);
  expect(stringsOf(firstOf(printer, 'N-SET AnnotationBox'), ['AnnotationPosition', 'TextString'])).toEqual({
    AnnotationPosition: '2',
    TextString: 'Zoë: Test, Alpha 1/2',
  });

  const failing = await scriptedPrinter((step) => (step === 'N-CREATE PresentationLut' ? 0x0110 : undefined));
  expect(await station.print(failing, composition)).toMatchObject({
    state: 'done',
    message: expect.stringMatching(/without the presentation LUT/),
  });
  expect(firstOf(failing, 'N-CREATE FilmBox').has('ReferencedPresentationLUTSequence')).toBe(false);

  const plain = await scriptedPrinter(undefined, { classes: ['GreyMeta'] });
  expect(await station.print(plain, composition)).toMatchObject({
    state: 'failed',
    attempt: 1,
    message: expect.stringMatching(/takes no presentation LUT/),
  });
  expect(
    await station.print(plain, compose([cells[0]], { ...preset, presentationLut: false })),
  ).toMatchObject({
    state: 'done',
    message: 'The printer takes no annotations.',
  });
  const none = await scriptedPrinter(undefined, { classes: [] });
  expect((await station.print(none, composition)).message).toMatch(/does not offer printing/);
});

test('a printer that cannot collate gets each sheet by itself, once, in the same attempt', async () => {
  const station = await setUp();
  const printer = await scriptedPrinter((step, _, count) =>
    step === 'N-CREATE FilmBox' && count === 2 ? 0xc616 : undefined,
  );
  expect(
    await station.print(printer, compose(cells, { layout: 'STANDARD\\1,1', collate: true })),
  ).toMatchObject({
    state: 'done',
    attempt: 1,
    done: 3,
    message: expect.stringContaining('cannot collate'),
  });
  expect(platesOn(printer)).toEqual([1, 2, 3]);
  expect(printer.steps.filter((step) => step.startsWith('N-ACTION'))).toEqual(
    Array(3).fill('N-ACTION FilmBox'),
  );
});

test('each warning is shown while printing goes on, and each failure stops the job', async () => {
  const blank = () => ({ columns: 2, rows: 2, channels: 1, white: 255, data: new Uint8Array(4) });
  const run = async (step, answer, trueSize = false) => {
    const printer = await scriptedPrinter((asked) => (asked === step ? answer : undefined));
    const result = { sheet: 'pending', message: '' };
    const images = [{ position: 1, render: async () => ({ picture: blank(), width: 2 }) }];
    const settle = (sheet, message = '') => Object.assign(result, { sheet, message });
    await printSheets(
      {
        node: nodeAt(printer.address),
        settings: defaultSettings(),
        ownTitle: 'VIEWBOX',
        secret: '',
        notify() {},
      },
      {
        ...{ preset: compose([]).preset, trueSize, signal: new AbortController().signal },
        sheets: [
          { boxCount: 1, images, annotations: [], settle, markUnanswered: async () => settle('unanswered') },
        ],
        warn: (message) => Object.assign(result, { message }),
      },
    ).catch((error) => Object.assign(result, { message: error.message, retried: isTransient(error) }));
    await vi.waitFor(() => expect(printer.endings).toEqual(['released']), { interval: 5 });
    return { ...result, printed: printer.printed.length };
  };
  const saying = (words, code) => expect.stringMatching(new RegExp(`${words}.* \\(status ${code}`));
  for (const [codes, words] of [
    ['0001 0107 0116', 'ignored or replaced a setting'],
    ['B600', 'cannot reserve memory'],
    ['B601', 'cannot collate'],
    ['B604', 'was shrunk'],
    ['B609', 'was cropped'],
    ['B60A', 'was decimated'],
    ['B605', 'its own density limit'],
    ['B123', 'a warning of its own'],
  ])
    for (const code of codes.split(' '))
      expect(await run('N-SET GreyImageBox', parseInt(code, 16))).toMatchObject({
        sheet: 'warned',
        printed: 1,
        message: saying(words, code),
      });

  for (const [codes, words, retried] of [
    ['0106 0120 0121', 'invalid, missing or empty', false],
    ['C603 C613', 'too big for its cell', false],
    ['0110 0211', 'could not carry out', true],
    ['0111 0112 0117', 'lost track', true],
    ['0213 C605', 'ran out of memory', true],
    ['C600', 'has no sheets', true],
    ['C601 C602', 'queue is full', true],
    ['C616', 'one sheet at a time', false],
    ['A999', 'a failure of its own', true],
  ])
    for (const code of codes.split(' '))
      expect(
        await run('N-ACTION FilmBox', { Status: parseInt(code, 16), ErrorComment: 'See panel' }),
      ).toMatchObject({
        ...{ sheet: 'pending', retried, printed: 0 },
        message: saying(words, `${code}, "See panel"`),
      });

  for (const code of [0xb602, 0xb603])
    expect(await run('N-ACTION FilmBox', code)).toMatchObject({
      sheet: 'failed',
      message: expect.stringMatching(/sheet was empty/),
    });
  for (const answer of [0xb604, 0xb609, 0xb60a, { Status: 0x0107, AttributeIdentifierList: [0x20200030] }])
    expect(await run('N-SET GreyImageBox', answer, true)).toMatchObject({
      sheet: 'pending',
      retried: false,
      printed: 0,
      message: expect.stringMatching(/not be true size/),
    });
  expect(await run('N-ACTION FilmBox', 0xb604, true)).toMatchObject({
    sheet: 'failed',
    message: expect.stringMatching(/do not measure/),
  });
  expect(await run('N-DELETE FilmBox', 0x0112)).toMatchObject({
    sheet: 'done',
    printed: 1,
    message: saying('lost track', '0112'),
  });
});

test('the printer’s status and events are heeded in plain words', async () => {
  const station = await setUp();
  const composition = compose(cells.slice(0, 2));
  const stating = (PrinterStatus, PrinterStatusInfo) =>
    scriptedPrinter(undefined, { status: { PrinterStatus, PrinterStatusInfo } });
  expect(await station.print(await stating('WARNING', 'LOW 14X17 BLUE'), composition)).toMatchObject({
    state: 'done',
    message: 'The printer has a warning. It is low on 14X17 blue film.',
  });
  const dense = await scriptedPrinter((step) => (step === 'N-CREATE FilmBox' ? 0xb605 : undefined));
  expect(await station.print(dense, composition)).toMatchObject({ state: 'done', done: 2, warned: 2 });
  expect((await station.request('notices.list')).map(({ message }) => message)).toContain(
    'Sheet 2: The printer used its own density limit (status B605).',
  );
  const jammed = await stating('FAILURE', 'FILM JAM');
  const message = 'The printer cannot print. Film is jammed in it.';
  expect(await station.print(jammed, composition, { retries: 1 })).toMatchObject({
    state: 'failed',
    attempt: 2,
    message,
  });
  expect(new Set(jammed.steps)).toEqual(new Set(['N-GET Printer']));
  expect(await station.run('print', '--status', 'Film')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining(message),
  });

  for (const [EventTypeID, state, done] of [
    [1, 'done', 2],
    [2, 'done', 2],
    [3, 'failed', 1],
  ]) {
    const answers = [];
    const printer = await scriptedPrinter(async (step, { association, context }, count) => {
      if (step !== 'N-ACTION FilmBox' || count > 1) return;
      const event = {
        CommandField: CommandField['N-EVENT-REPORT'],
        EventTypeID,
        AffectedSOPClassUID: PrintClass.Printer,
        AffectedSOPInstanceUID: PRINTER_INSTANCE,
      };
      answers.push(
        (await association.request(context, event, encode(context, { PrinterStatusInfo: 'COVER OPEN' })))
          .status,
      );
    });
    const job = await station.print(printer, composition, { retries: 0 });
    expect([job.state, job.done, answers, /door is open/.test(job.message)]).toEqual([
      state,
      done,
      [0],
      EventTypeID > 1,
    ]);
  }
});

test('a retry never reprints an accepted sheet, and an unanswered one waits for the user', async () => {
  const station = await setUp();
  const composition = compose(cells);
  const flaky = await scriptedPrinter((step, { association }, count) => {
    if (step === 'N-ACTION FilmBox' && count === 2) return 0xc602;
    if (step === 'N-DELETE FilmBox' && count === 2) association.abort('it is scripted to');
  });
  expect(await station.print(flaky, composition)).toMatchObject({ state: 'done', done: 3, attempt: 2 });
  expect(platesOn(flaky)).toEqual([1, 2, 3]);

  const silentAt = (n) =>
    scriptedPrinter((step, _, count) => (step === 'N-ACTION FilmBox' && count === n ? 'silence' : undefined));
  const silent = await silentAt(2);
  const job = await station.print(silent, composition, { replyTimeout: 1 });
  expect(job).toMatchObject({
    state: 'failed',
    done: 1,
    attempt: 1,
    message: expect.stringMatching(/may have printed/),
  });
  expect(await station.request('jobs.problems', { id: job.id })).toMatchObject([
    { label: 'Sheet 2', state: 'failed' },
  ]);
  await station.request('jobs.retry', { ids: [job.id] });
  expect(await station.ended(job)).toMatchObject({ state: 'done', done: 3 });
  expect(platesOn(silent)).toEqual([1, 2, 2, 3]);

  const slow = await silentAt(2);
  const interrupted = await station.queue(slow, composition);
  await vi.waitFor(() => expect(slow.printed).toHaveLength(2), 20_000);
  await station.stop('SIGKILL');
  const again = await station.serve();
  expect(await again.ended(interrupted)).toMatchObject({
    state: 'failed',
    done: 2,
    message: expect.stringMatching(/1 of 3 sheets failed.*may have printed/),
  });
  expect(platesOn(slow)).toEqual([1, 2, 3]);
});

test('jobs take turns, can be cancelled, and outlast the archive that they came from', async () => {
  const station = await setUp();
  const gate = Promise.withResolvers();
  const printer = await scriptedPrinter(async (step, _, count) => {
    if (step === 'N-SET GreyImageBox' && count === 1) await gate.promise;
  });
  const first = await station.queue(printer, compose([cells[0]]));
  const zip = join(temporaryFolder(), 'study.zip');
  writeFileSync(zip, zipSync({ 'a.dcm': encodeFile(plates[2]) }));
  const { id: source } = await station.request('sources.open', { paths: [zip] });
  const second = await station.queue(printer, compose([{ ...cells[2], source }]));
  await station.request('sources.close', { source });
  rmSync(zip);
  await vi.waitFor(() => expect(printer.steps).toContain('N-SET GreyImageBox'), 20_000);
  expect((await station.request('jobs.list')).map(({ state }) => state)).toEqual(['queued', 'running']);
  await station.request('jobs.cancel', { ids: [first.id] });
  gate.resolve();
  expect([(await station.ended(first)).state, (await station.ended(second)).state]).toEqual([
    'cancelled',
    'done',
  ]);
  expect(platesOn(printer)).toEqual([3]);
});
