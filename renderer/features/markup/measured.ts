import { messageOf } from '#app/base/errors';
import type { MeasuredMarkup } from '#app/objects/markup/csv';
import type { Markup } from '#app/objects/markup/markup';
import { measure } from '#app/objects/markup/measure';
import type { Measurement } from '#app/objects/markup/quantities';
import { calibrationOf } from '#app/objects/markup/ruler';
import { isShutter } from '#app/objects/markup/shapes';
import { baseOf } from '#app/view/derived-stacks';
import type { ViewerImage } from '#app/view/stack';
import { placeOf, type ViewerStudy } from '#app/view/study';
import { derivationOf } from '#app/volume/recipe';
import { frames } from '../../pixels/frames';
import { loadPet, petKey } from '../../pixels/pet';
import { draftKeyOf } from '../../platform/draft-key';
import { markupsLoaded, markupsOf } from './store';

/** So that the list does not fetch every measured image again after each change. */
const known = new WeakMap<
  Markup,
  { key: string; calibration: Markup | undefined; pet: string; measurement: Measurement }
>();

async function measureOn(
  study: ViewerStudy,
  markup: Markup,
  image: ViewerImage,
  calibration: Markup | undefined,
): Promise<Measurement> {
  const { key } = image;
  const pet = await loadPet(study, markup);
  const earlier = known.get(markup);
  if (earlier?.key === key && earlier.calibration === calibration && earlier.pet === petKey(pet))
    return earlier.measurement;
  try {
    const measurement = measure(markup, await frames.load(image), calibration, pet);
    known.set(markup, { key, calibration, pet: petKey(pet), measurement });
    return measurement;
  } catch (error) {
    return { quantities: [], note: `Its image cannot be read. ${messageOf(error)}` };
  }
}

/**
 * The study's markups, in the order they were made, measured on their images. Spine labels are left out, and so are
 * shutters unless asked for.
 */
export async function measuredMarkups(
  study: ViewerStudy,
  withShutters = false,
  isWanted: (markup: Markup) => boolean = () => true,
): Promise<MeasuredMarkup[]> {
  await markupsLoaded(draftKeyOf(study.row));
  const markups = markupsOf(draftKeyOf(study.row));
  const measured: MeasuredMarkup[] = [];
  for (const markup of markups.filter(isWanted)) {
    const place = placeOf(study, markup.image);
    if (!place || markup.kind === 'spine' || (isShutter(markup) && !withShutters)) continue;
    const measurement = await measureOn(
      study,
      markup,
      place.stack.images[place.index]!,
      calibrationOf(markups, markup.image),
    );
    const recipe = place.stack.derived?.recipe;
    measured.push({
      markup,
      measurement,
      seriesNumber: place.stack.series.number,
      stackLabel: baseOf(place.stack).label || undefined,
      imageNumber: place.index + 1,
      reformat: recipe && derivationOf(recipe).title(recipe),
    });
  }
  return measured;
}
