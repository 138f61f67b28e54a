import { z } from 'zod';
import { AeTitle, Host, Port, seconds } from '../names';
import { tlsFields } from '../nodes';

export const FilmSize = z.enum([
  '8INX10IN',
  '8_5INX11IN',
  '10INX12IN',
  '10INX14IN',
  '11INX14IN',
  '11INX17IN',
  '14INX14IN',
  '14INX17IN',
  '24CMX24CM',
  '24CMX30CM',
  'A4',
  'A3',
]);
export type FilmSize = z.infer<typeof FilmSize>;

const COUNT = '(?:[1-9]|1\\d|20)';

/** An ImageDisplayFormat, such as `STANDARD\2,3` (columns, then rows), `ROW\1,2`, `SLIDE` or `CUSTOM\101`. */
export const FilmLayout = z
  .string()
  .regex(
    new RegExp(
      `^(STANDARD\\\\${COUNT},${COUNT}|(ROW|COL)\\\\${COUNT}(,${COUNT}){0,19}|SLIDE|SUPERSLIDE|CUSTOM\\\\\\d{1,9})$`,
    ),
    'A layout is STANDARD\\C,R, ROW\\r1,r2,…, COL\\c1,c2,…, SLIDE, SUPERSLIDE or CUSTOM\\i, with counts from 1 to 20',
  );

/** A code string. Printers have terms of their own beside the standard's. */
const Term = z
  .string()
  .trim()
  .regex(/^[A-Z\d _]{1,16}$/, 'A term is 1 to 16 capitals, digits, spaces and underscores');
/** Empty leaves the attribute out. */
const OptionalTerm = z
  .union([z.literal(''), Term], 'A term is at most 16 capitals, digits, spaces and underscores')
  .default('');
const Magnification = z.enum(['REPLICATE', 'BILINEAR', 'CUBIC', 'NONE']);
/** In hundredths of optical density. */
const Density = z.int().min(0).max(999);
const Shade = z
  .string()
  .trim()
  .regex(/^(BLACK|WHITE|\d{1,3})$/, 'Give BLACK, WHITE, or hundredths of optical density')
  .default('BLACK');
const Name = z
  .string()
  .trim()
  .regex(/^[^@\p{Cc}]{1,64}$/u, 'A name is 1 to 64 characters, without @');
const Line = z
  .string()
  .max(64)
  .regex(/^[^\\\p{Cc}]*$/u, 'It may not hold a backslash or control characters');
/** The side of a printed pixel, in millimetres. */
const Pitch = z.number().min(0.02).max(1);
const Fraction = z.number().min(0).max(1);

/** What a printer can expose of one film size held upright, in millimetres. */
export const FilmArea = z.object({
  width: z.number().min(50).max(500),
  height: z.number().min(50).max(500),
  pitch: Pitch.optional(),
});
export type FilmArea = z.infer<typeof FilmArea>;

/** Where a printer puts the boxes of a layout that it defines itself, in fractions of the printable area. */
export const OwnLayout = z.object({
  layout: FilmLayout,
  name: z.string().trim().max(64).default(''),
  boxes: z
    .array(
      z
        .object({ x: Fraction, y: Fraction, width: Fraction.min(0.02), height: Fraction.min(0.02) })
        .refine(
          ({ x, y, width, height }) => Math.max(x + width, y + height) < 1.001,
          'A box must lie on the film',
        ),
    )
    .min(1)
    .max(400),
});
export type OwnLayout = z.infer<typeof OwnLayout>;

/** All that a printer is told of a job, and what must be known of it to make the pixels. */
export const Preset = z
  .object({
    name: Name.default('Standard'),

    copies: z.int().min(1).max(99).default(1),
    priority: z.enum(['HIGH', 'MED', 'LOW']).default('MED'),
    /** BLUE FILM, CLEAR FILM, PAPER or the printer's own. */
    medium: Term.default('BLUE FILM'),
    /** PROCESSOR, MAGAZINE, BIN_1 and so on, or the printer's own. */
    destination: Term.default('PROCESSOR'),
    label: Line.default(''),
    /** Prints once for the film session, so that copies come as whole sets. */
    collate: z.boolean().default(false),
    /** Follows each N-CREATE of a session or film box with an N-SET of what that may alter. */
    repeatSettings: z.boolean().default(false),

    layout: FilmLayout.default('STANDARD\\2,3'),
    orientation: z.enum(['PORTRAIT', 'LANDSCAPE']).default('PORTRAIT'),
    filmSize: FilmSize.default('14INX17IN'),
    emptyCells: z.enum(['keep', 'close']).default('keep'),
    magnification: Magnification.default('CUBIC'),
    /** Sent with CUBIC only. */
    smoothing: OptionalTerm,
    borderDensity: Shade,
    emptyDensity: Shade,
    minDensity: Density.default(10),
    maxDensity: Density.default(300),
    trim: z.boolean().default(false),
    configuration: z
      .string()
      .max(1024)
      .regex(/^\P{Cc}*$/u, 'It may not hold control characters')
      .default(''),

    /** The printer's AnnotationDisplayFormatID. Empty sends neither it nor annotations. */
    annotationFormat: OptionalTerm,
    /** Text that the printer sets in its own margins. It may hold `captionFields`. */
    annotations: z
      .array(z.object({ position: z.int().min(1).max(999), text: Line }))
      .max(100)
      .default([]),

    presentationLut: z.boolean().default(false),
    /** In cd/m², sent with a presentation LUT. */
    illumination: z.int().min(1).max(65_535).default(2000),
    ambientLight: z.int().min(0).max(65_535).default(10),

    pixels: z.enum(['grey-8', 'grey-12', 'colour']).default('grey-8'),
    /** How grey is encoded. The film looks the same either way. */
    photometric: z.enum(['MONOCHROME2', 'MONOCHROME1']).default('MONOCHROME2'),
    /** REVERSE has the printer make a negative of each cell. */
    polarity: z.enum(['NORMAL', 'REVERSE']).default('NORMAL'),
    /** For each image box, in place of the film's. Empty leaves them out. */
    imageMagnification: z.union([z.literal(''), Magnification]).default(''),
    imageSmoothing: OptionalTerm,
    /** The most rows or columns of one image. 0 sets no cap. */
    maxSide: z.union([z.literal(0), z.int().min(64).max(65_535)], 'Give 0, or 64 to 65535').default(0),

    /** For a film size that states none. */
    pitch: Pitch.default(0.1),
    /** Between image boxes, in millimetres. */
    gap: z.number().min(0).max(5).default(1),
    /** A size that is not listed is printable to within 5 mm of its edges. */
    films: z.partialRecord(FilmSize, FilmArea).default({}),
    ownLayouts: z.array(OwnLayout).max(100).default([]),
  })
  .refine(({ minDensity, maxDensity }) => minDensity < maxDensity, {
    path: ['maxDensity'],
    message: 'The greatest density must be above the least',
  });
export type Preset = z.infer<typeof Preset>;

export const defaultPreset = (): Preset => Preset.parse({});

const areDistinct = (names: string[]): boolean =>
  new Set(names.map((name) => name.toLowerCase())).size === names.length;

export const Printer = z
  .object({
    /** Never changes, so that jobs outlast a new name. */
    id: z.string().min(1).max(64),
    name: Name,
    aeTitle: AeTitle,
    host: Host,
    port: Port.min(1).default(104),
    /** Our title towards it. Empty stands for the station's. */
    callingTitle: z.union([z.literal(''), AeTitle], 'An AE title is at most 16 ASCII characters').default(''),
    /** A printer may answer only once the film is exposed. */
    replyTimeout: seconds(180),
    ...tlsFields,
    /** After the first attempt. */
    retries: z.int().min(0).max(1000).default(5),
    retryDelay: seconds(60),
    /** The first is the one that a new composition starts from. */
    presets: z
      .array(Preset)
      .min(1)
      .max(100)
      .refine(
        (presets) => areDistinct(presets.map(({ name }) => name)),
        'Each preset needs a name of its own',
      )
      .default(() => [defaultPreset()]),
  })
  .refine(({ certificateFile, keyFile }) => !certificateFile || keyFile, {
    path: ['keyFile'],
    message: 'A certificate needs its key',
  })
  .refine(({ certificateFile, keyFile }) => !keyFile || certificateFile, {
    path: ['certificateFile'],
    message: 'A key needs its certificate',
  });
export type Printer = z.infer<typeof Printer>;

/** Printers are added, changed and removed by setting `print.printers`. */
export const PrintSettings = z.object({
  printers: z
    .array(Printer)
    .max(100)
    .refine(
      (printers) =>
        areDistinct(printers.map(({ name }) => name)) && areDistinct(printers.map(({ id }) => id)),
      'Each printer needs a name and an ID of its own',
    )
    .default([]),
});

export interface PrinterStatus {
  /** `unknown` where it accepts jobs but does not tell its status. */
  state: 'normal' | 'warning' | 'failure' | 'unknown';
  /** In plain words, as whole sentences. */
  message: string;
  /** PrinterStatusInfo and the rest, as it gave them. What is absent is empty. */
  info: string;
  name: string;
  manufacturer: string;
  model: string;
  /** What it agreed to. */
  accepts: Record<'grey' | 'colour' | 'presentationLut' | 'annotations', boolean>;
}
