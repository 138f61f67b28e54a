import type { Frame } from '../../imaging/frame';
import type { Figure } from '../../imaging/regions';
import { statisticsIn, unitOf } from '../../imaging/values';
import { kinds, type Markup } from './markup';
import type { Pet } from './measure-pet';
import { EDITED, STILL_READING, suvNote } from './measuring';
import type { QuantityName, Quantity, Measurement } from './quantities';
import { rulerFor, type Ruler } from './ruler';

/** The figure that a markup encloses, if it does. */
export const figureOf = (markup: Markup): Figure | undefined => kinds[markup.kind].figure?.(markup);

function measureFigure(
  frame: Frame,
  figure: Figure,
  { across, down, unit, calibration }: Ruler,
): Measurement {
  const area: Quantity = { name: 'area', value: figure.area() * across * down, unit: `${unit}²` };
  if (frame.edited) return { quantities: [area], calibration, note: EDITED };
  if (frame.draft) return { quantities: [area], calibration, note: STILL_READING };
  const statistics = statisticsIn(frame, figure);
  if (!statistics) return { quantities: [area], calibration };
  const { mean, deviation, min, max, count } = statistics;
  const values = Object.entries({ mean, deviation, minimum: min, maximum: max }).map(([name, value]) => ({
    name: name as QuantityName,
    value,
    unit: unitOf(frame),
  }));
  return {
    quantities: [area, ...values, { name: 'pixels', value: count, unit: '' }],
    calibration,
    ...suvNote(frame),
  };
}

/** `calibration` is the image's manual calibration line, if it has one: see `calibrationOf`. */
export function measure(markup: Markup, frame: Frame, calibration?: Markup, pet?: Pet): Measurement {
  const { kind, points, closed } = markup;
  const ruler = rulerFor(frame, points, kind === 'calibration' ? markup : calibration);
  const figure = figureOf(markup);
  if (figure) return measureFigure(frame, figure, ruler);
  return kinds[kind].measure?.({ points, closed, frame, ruler, pet }) ?? { quantities: [] };
}
