import { z } from 'zod';
import type { Voi } from '../../imaging/frame';
import type { Picture } from '../../imaging/picture';
import { Key, SourceId } from '../../imaging/references';
import { Markup } from '../../objects/markup/markup';
import { OwnPart } from '../../view/own-parts';
import { StudyRef } from '../../view/study-row';
import type { Camera, ImageShape } from '../../view/transform';
import { View } from '../../view/view';
import { imageNameWith } from '../../volume/image-name';
import { Preset } from './printers';

export const MAX_FILM_CELLS = 10_000;

const Spot = z.tuple([z.number(), z.number()]).readonly();

/** The CAD marks that the viewer showed on an image, and its line about them. */
const ShownCad = z.object({
  findings: z.array(
    z.object({
      kind: z.enum(['calcification', 'mass', 'other']),
      centre: Spot,
      outline: z.object({ type: z.string(), points: z.array(Spot) }).optional(),
    }),
  ),
  status: z.string(),
});

/** One image on film. */
export const FilmCell = z.object({
  /** The screen's name for it, which stays as it is moved. */
  id: z.string().min(1).max(64),
  source: SourceId,
  /** As a viewport holds it. */
  view: View.omit({ tilt: true, sharpen: true, colourMap: true }),
  /** A copy of the markups that the image shows, its shutters and calibration, so that later measuring leaves the film alone. */
  markups: z.array(Markup).max(1000).default([]),
  cad: ShownCad.optional(),
  /** A copy of the reader's own parts, as far as the image shows them. */
  parts: z.array(OwnPart).max(1000).optional(),
  /** Makes it a scout: where each of these images of its source cuts it, a line bears that image's number. */
  scoutOf: z
    .array(imageNameWith({ studyUid: Key }))
    .max(MAX_FILM_CELLS)
    .optional(),
  /** It starts a sheet, even if the one before has room. */
  newSheet: z.boolean().optional(),
  /** It has been printed or saved as a PDF, so it leaves the film when another patient is added. */
  printed: z.boolean().optional(),
});
export type FilmCell = z.infer<typeof FilmCell>;

/** What is drawn beside the pixels. Notices, such as of lossy compression or a flip, are always drawn. */
export const FilmLook = z.object({
  /** Measurements, CAD marks, and a presentation state's annotations. */
  markup: z.boolean().default(true),
  cornerText: z.boolean().default(true),
  /** The letters at the edges. */
  orientation: z.boolean().default(true),
  /** Every image at its physical size, whatever its zoom. Panning chooses the part that prints. */
  trueSize: z.boolean().default(false),
});
export type FilmLook = z.infer<typeof FilmLook>;

/** What a header, footer or annotation may hold in braces, as in `{patient}`. */
export const captionFields = {
  patient: "The patient's name",
  id: "The patient's ID",
  born: 'Date of birth',
  date: "The study's date",
  study: "The study's description",
  accession: 'Accession number',
  institution: 'Institution',
  sheet: "The sheet's number",
  sheets: 'The number of sheets',
} as const;

const CaptionText = z.string().max(256);
const caption = (text: string): z.ZodType<{ shown: boolean; text: string }> =>
  z.object({ shown: z.boolean().default(true), text: CaptionText.default(text) }).prefault({});

/** Sheets of film as plain data. `sheetsOf` in `app/features/print/sheets.ts` lays it out. */
export const Composition = z.object({
  /** In printing order. Null is a cell that is left empty. */
  cells: z.array(FilmCell.nullable()).max(MAX_FILM_CELLS).default([]),
  /** The printer last chosen for it, or empty. */
  printerId: z.string().max(64).default(''),
  /** Its own copy of a preset, which holds the layout, film size and orientation. */
  preset: Preset.prefault({}),
  look: FilmLook.prefault({}),
  /** A printer takes only image boxes, so these are drawn in each sheet's top and bottom image. */
  header: caption('{patient} · {id} · {date}'),
  footer: caption('{institution} · Sheet {sheet} of {sheets}'),
});
export type Composition = z.infer<typeof Composition>;

export const emptyComposition = (): Composition => Composition.parse({});

/** What `captionFields` are filled from. */
export const SheetFacts = z.object({
  number: z.int().min(1),
  count: z.int().min(1),
  studies: z.array(StudyRef).max(400),
});
export type SheetFacts = z.infer<typeof SheetFacts>;

const Millimetres = z.number().positive().max(500);

/** All that decides the pixels of one cell, but their size. Equal orders give equal pictures. */
export const CellOrder = z.object({
  cell: FilmCell,
  width: Millimetres,
  height: Millimetres,
  /** Of the printer, for a view that asks for one pixel to each of the image's. */
  pitch: z.number().positive().max(10),
  look: FilmLook,
  colour: z.boolean(),
  /** The printer will make a negative of it. */
  reversed: z.boolean(),
  /** In the cells that bear the sheet's header or footer. The one that it lacks is empty. */
  captions: z.object({ header: CaptionText, footer: CaptionText, sheet: SheetFacts }).optional(),
  /** The edge at which it bears the sheet's true-size marker. */
  marker: z.enum(['left', 'top']).optional(),
});
export type CellOrder = z.infer<typeof CellOrder>;

export interface CellPreview {
  /** It fills the cell. */
  picture: Picture;
  /**
   * As drawn, after any presentation state and true size. A drag starts from these:
   * `panned(shape, camera, { width: picture.columns, height: picture.rows, pixelsPerMm }, by)`.
   */
  shape: ImageShape;
  camera: Camera;
  pixelsPerMm: number;
  voi: Voi;
  /** Every text that is drawn on it. */
  texts: string[];
}

export interface FilmWarning {
  kind: 'empty' | 'layout' | 'missing' | 'patients' | 'no-scale' | 'cropped' | 'colour' | 'anonymous';
  /** Nothing prints until it is put right. */
  blocking: boolean;
  /** Whole sentences that say where. */
  message: string;
  /** Counted from 1. */
  sheet?: number;
  cellIds: string[];
}

export const studyUidsOf = ({ cells }: Composition): string[] => [
  ...new Set(cells.flatMap((cell) => cell?.view.studyUid ?? [])),
];
