import { axesOf } from '#app/analysis/segment/axes';
import { sizeOf, type Finding } from '#app/analysis/track/lesion';
import { millilitresOf } from '#app/analysis/track/part-size';
import { nearestPlane } from '#app/imaging/geometry';
import { toPatient } from '#app/imaging/planes';
import type { MeasuredMarkup } from '#app/objects/markup/csv';
import type { Markup } from '#app/objects/markup/markup';
import { basisLabels, type LengthBasis } from '#app/objects/markup/ruler';
import { trackingUidOf } from '#app/objects/measurement-report/write';
import { changeShownBy } from '#app/view/pet';
import { placementOf, planeAt, spaceOf } from '#app/view/space';
import type { Place } from '#app/view/stack';
import { placeOf, type ViewerStudy } from '#app/view/study';
import { storedBehind } from '#app/volume/image-name';
import { draftKeyOf } from '../../platform/draft-key';
import { evidenceIn } from '../../viewer/instances';
import { markupsOf, measuredMarkups } from '../markup';
import { partDrafts, placed, type Part } from '../segments';

/** A markup or part that could be a lesion's. */
export interface Measurement {
  id: string;
  /** The reader's name for it, or empty. */
  name: string;
  markup?: Markup;
  /** A part such as a skeleton, which is too slow to measure unasked. */
  isLarge?: boolean;
  figures: Omit<Finding, 'lesion'>;
}

/** These are no distance between two points of the patient. */
const DISTORTED: readonly LengthBasis[] = ['curved', 'projected'];

const ON_DIFFERENCE = {
  unusable: 'It was measured on a difference between two studies, which shows the change and not the lesion.',
};

const MOST_PART_BYTES = 30_000;

const isSize = ({ kind }: Markup): boolean => kind === 'length' || kind === 'axes';

function circumstancesOf(study: ViewerStudy, place: Place, id: string): Measurement['figures'] {
  const { orientation } = placementOf(place);
  const { seriesUid, sopClassUid, uid, frame } = evidenceIn(
    study,
    storedBehind(place.stack.images[place.index]!),
  );
  return {
    modality: place.stack.series.modality,
    plane: orientation && nearestPlane(orientation),
    thickness: Number(planeAt(place)?.thickness.toFixed(2)) || undefined,
    image: { seriesUid, sopClassUid, uid, frame },
    measurementUid: trackingUidOf({ id }),
  };
}

function figuresOfMarkup(
  study: ViewerStudy,
  { markup, measurement }: MeasuredMarkup,
): Measurement['figures'] {
  const { quantities, calibration, note } = measurement;
  const [long, short] = quantities;
  if (!long) return { unusable: note ?? 'It has no size.' };
  if (quantities.some(({ name, unit }) => unit !== 'mm' || name === 'change'))
    return { unusable: 'It is not a distance in millimetres. Calibrate its image first.' };
  if (calibration && DISTORTED.includes(calibration))
    return { unusable: `It was measured ${basisLabels[calibration]}, and not on a slice.` };
  if ((short ?? long).value < 0.1) return { unusable: 'One of its lines has no length.' };
  const place = placeOf(study, markup.image)!;
  if (changeShownBy(place.stack) === 'studies') return ON_DIFFERENCE;
  const plane = planeAt(place);
  const lines =
    plane &&
    quantities.map(({ line = 0 }) =>
      markup.points.slice(2 * line, 2 * line + 2).map(([x, y]) => toPatient(plane, [x, y])),
    );
  return {
    ...circumstancesOf(study, place, markup.id),
    size: sizeOf(long.value, short?.value),
    place: lines && { space: spaceOf(place), lines },
  };
}

const shapes = new WeakMap<object, { axes: ReturnType<typeof axesOf>; millilitres: number }>();

function figuresOfPart(study: ViewerStudy, part: Part): Measurement['figures'] {
  const one = placed(study, part);
  if (typeof one === 'string') return { unusable: one };
  const { mask, layout, stack } = one;
  if (changeShownBy(stack) === 'studies') return ON_DIFFERENCE;
  if (!shapes.has(mask))
    shapes.set(mask, { axes: axesOf(mask, layout), millilitres: millilitresOf(mask, layout) });
  const { axes, millilitres } = shapes.get(mask)!;
  if (!axes) return { unusable: 'Its part is empty.' };
  const place = { stack, index: layout.order[axes.slice]! };
  return {
    ...circumstancesOf(study, place, part.id),
    size: sizeOf(axes.long.millimetres, axes.short.millimetres, millilitres),
    place: { space: spaceOf(place), lines: [axes.long.ends, axes.short.ends] },
    ...(mask[0]!.length + mask.at(-1)!.length > 0 && {
      unusable: 'Its part reaches the end of the scan, and may go on beyond it.',
    }),
  };
}

/** A study's lengths, axes and parts. A part is measured only when its figures are asked for, since it may be large. */
export async function measurementsIn(study: ViewerStudy): Promise<Measurement[]> {
  const draftKey = draftKeyOf(study.row);
  const [measured, parts] = await Promise.all([
    measuredMarkups(study, false, isSize),
    partDrafts.get(draftKey),
  ]);
  const ofMarkups = markupsOf(draftKey)
    .filter(isSize)
    .map((markup): Measurement => {
      const one = measured.find((each) => each.markup.id === markup.id);
      const figures = one
        ? figuresOfMarkup(study, one)
        : { unusable: 'Its image is no longer in this study.' };
      return { id: markup.id, name: markup.text ?? '', markup, figures };
    });
  const ofParts = (parts ?? []).map((part): Measurement => ({
    id: part.id,
    name: part.name,
    isLarge: part.mask.slices.reduce((sum, { runs }) => sum + runs.length, 0) > MOST_PART_BYTES,
    get figures() {
      return figuresOfPart(study, part);
    },
  }));
  return [...ofMarkups, ...ofParts];
}
