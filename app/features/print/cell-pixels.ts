import { fillLine } from '../../base/bidi';
import type { CellOrder } from '../../contract/print/film';
import type { Point, Shape } from '../../imaging/drawing';
import type { Frame, Voi } from '../../imaging/frame';
import { edgeLetters } from '../../imaging/orientation';
import type { DisplayValues, Picture } from '../../imaging/picture';
import { renderDeepFrame, type RenderOptions } from '../../imaging/pipeline';
import { tinted } from '../../imaging/tint';
import { markShapes } from '../../objects/cad/marks';
import {
  drawnShapes,
  leaderOf,
  MARKUP_COLOUR,
  markupsOn,
  withDrawnShutter,
} from '../../objects/markup/drawn';
import type { Pet } from '../../objects/markup/measure-pet';
import { basisLabels, calibrationOf } from '../../objects/markup/ruler';
import { shutterOf } from '../../objects/markup/shapes';
import { appearanceOf, subjectOf, type Appearance } from '../../objects/presentation/appearance';
import type { PresentationState } from '../../objects/presentation/state';
import { visitingShapes, type Visiting } from '../../view/figures';
import * as labels from '../../view/labels';
import type { Place } from '../../view/stack';
import { describeState, statedOptions } from '../../view/stated';
import type { StudyRow } from '../../view/study-row';
import { transformOf, type Camera, type ImageShape, type Transform } from '../../view/transform';
import { resolveVoi } from '../../view/windowing';
import type { Additions } from '../../volume/additions';
import { fillCaption } from './captions';
import { framingOf, gridOf, rulerOf } from './framing';
import { placeOnFilm, withChannels } from './place-on-film';
import { fontSizeFor, UNITS_PER_MM, type CellText } from './lettering';
import { scoutShapes } from './scout';

/** All that a cell's order names, fetched. */
export interface CellInputs {
  row: StudyRow;
  place: Place;
  /** Less its mask, where the view subtracts one. */
  frame: Frame;
  state: PresentationState | undefined;
  additions: Additions;
  /** What each markup that reads a PET needs, by its ID. */
  pets: ReadonlyMap<string, Pet>;
  /** The markups of other images that this one shows. */
  visiting: Visiting[];
  /** The images whose lines a scout bears. */
  cuts: Place[];
  /** Those of the sheet, for its header and footer. */
  studies: StudyRow[];
}

/** A cell's pixels, and what is yet to be drawn over them. */
export interface CellPixels {
  picture: Picture<DisplayValues>;
  shape: ImageShape;
  camera: Camera;
  voi: Voi;
  /** From the image to the picture's pixels. */
  transform: Transform;
  shapes: Shape[];
  wording: CellText;
}

const SOURCE_BITS = 16;

function optionsOf({ cell }: CellOrder, frame: Frame, appearance: Appearance | undefined): RenderOptions {
  const { view, markups } = cell;
  const own = { voi: resolveVoi(frame, view.voi), invert: view.invert };
  const options: RenderOptions = { ...own, ...(appearance && statedOptions(view, appearance, own)) };
  // A shutter may hide what must not be seen, so it stays when markup is off.
  const drawn = shutterOf(markupsOn(markups, view.image), frame.aspectRatio);
  if (!drawn) return options;
  const { shutter = true } = options;
  return {
    ...options,
    shutter: withDrawnShutter(shutter === true ? frame.shutter : shutter || undefined, drawn),
  };
}

function markupShapes(
  { cell: { markups, view }, colour }: CellOrder,
  { place, frame, pets, visiting }: CellInputs,
  at: Transform,
): Shape[] {
  const calibration = calibrationOf(markups, view.image);
  return markupsOn(markups, view.image)
    .flatMap((markup) => [
      ...leaderOf(markup),
      ...drawnShapes(markup, frame, calibration, at, view.subtraction !== undefined, pets.get(markup.id)),
    ])
    .concat(visitingShapes(visiting, { ...place, frame, transform: at }))
    .map((shape) => ({ ...shape, colour: colour ? MARKUP_COLOUR : undefined }));
}

/** `transform` is onto units, and `radius` is a symbol's. */
function cadShapes({ cell }: CellOrder, transform: Transform, radius: number): Shape[] {
  const toDisplay = (point: Point): Point => transform.toCanvas([...point]);
  return cell.cad?.findings.flatMap((one) => markShapes(one, toDisplay, [radius, radius])) ?? [];
}

/** `transform` is onto units. */
function scaleBarOf(order: CellOrder, frame: Frame, transform: Transform): CellText['scaleBar'] {
  const room = (order.width * UNITS_PER_MM) / 5;
  const { calibration, across, down } = rulerOf(order, frame);
  if (calibration !== 'manual') return labels.scaleBar(frame, transform, room);
  const scale = { columnSpacing: across, rowSpacing: down, calibration: 'calibrated' } as const;
  const { length, label } = labels.scaleBar({ scale }, transform, room);
  return { length, label: `${label} by ${basisLabels.manual}` };
}

function wordingOf(
  order: CellOrder,
  inputs: CellInputs,
  options: RenderOptions,
  transform: Transform,
): CellText {
  const { look, captions, marker, cell } = order;
  const { row, place, frame, state, studies, additions } = inputs;
  const { subtraction, invert } = cell.view;
  const text = (lines: string[]): string[] => (look.cornerText ? lines : []);
  const caption = (part: 'header' | 'footer'): string =>
    captions ? fillCaption(captions[part], captions.sheet, studies, fillLine) : '';
  const edges = edgeLetters(frame, { rotation: transform.rotation, flipHorizontal: transform.flip });
  return {
    header: caption('header'),
    footer: caption('footer'),
    topLeft: text(labels.patientLines(row, frame)),
    topRight: text(labels.studyLines(row, frame)),
    bottomLeft: [
      ...additions.captions,
      ...(look.markup && cell.cad ? [cell.cad.status] : []),
      ...text(labels.imageLines(place, frame)),
    ],
    bottomRight: [
      ...labels.noticesOf(row, frame),
      ...additions.notices,
      labels.describeTurn(transform),
      subtraction ? labels.describeSubtraction(subtraction, place.stack) : '',
      state && (look.cornerText || state.omissions.length > 0) ? describeState(state) : '',
      look.trueSize ? `True size (${basisLabels[rulerOf(order, frame).calibration]})` : '',
      ...text([invert ? 'Inverted' : '', labels.windowLine(frame, options, cell.view)]),
    ],
    edges: look.orientation ? edges : undefined,
    wall:
      frame.modality === 'MG'
        ? (['left', 'right'] as const).find((side) => edges[side].startsWith('P'))
        : undefined,
    scaleBar: look.cornerText ? scaleBarOf(order, frame, transform) : undefined,
    marker,
    colourBar: additions.colourBar,
  };
}

/** Takes a cell from its source pixels through the pipeline, for the preview, the printer and the PDF alike. */
export function renderCellPixels(
  order: CellOrder,
  inputs: CellInputs,
  pixelsPerMm: number,
  bits: 8 | 12,
): CellPixels {
  const { frame, place, cuts, additions } = inputs;
  const appearance = inputs.state && appearanceOf(inputs.state, subjectOf(frame), true);
  const { shape, camera } = framingOf(order, frame, appearance);
  const grid = gridOf(order, pixelsPerMm);
  const transform = transformOf(shape, camera, grid);
  const options = optionsOf(order, frame, appearance);
  const voi = options.voi!;

  const source = tinted(renderDeepFrame(frame, SOURCE_BITS, options), additions.tints);
  const { channels } = source;
  const data = new (bits === 8 ? Uint8Array : Uint16Array)(grid.width * grid.height * channels);
  const film = { columns: grid.width, rows: grid.height, channels, white: 2 ** bits - 1, data };
  placeOnFilm(source, transform, film);

  const units = UNITS_PER_MM / pixelsPerMm;
  const page = { width: grid.width * units, height: grid.height * units, pixelsPerMm: UNITS_PER_MM };
  const onPage = transformOf(shape, camera, page);
  const fontSize = fontSizeFor(order.width * UNITS_PER_MM, order.height * UNITS_PER_MM);
  return {
    picture: withChannels(film, order.colour ? 3 : 1),
    shape,
    camera,
    voi,
    transform,
    shapes: [
      ...additions.shapes,
      ...scoutShapes(place, cuts, onPage, page, fontSize),
      ...(order.look.markup
        ? [
            ...(appearance?.shapes ?? []),
            ...markupShapes(order, inputs, transform),
            ...cadShapes(order, onPage, fontSize),
          ]
        : []),
    ],
    wording: wordingOf(order, inputs, options, onPage),
  };
}
