import type { Shape } from '../imaging/drawing';
import type { Vector } from '../imaging/geometry';
import { nearestSlice, toPlane } from '../imaging/planes';
import { holds, meanOf, movedShape } from '../imaging/sections';
import { patientPointsOf, pointsOf, shapesInSection, shapesOnImage, type Mark } from '../objects/sr/marks';
import { carrier, isOfOneStack, liesIn, sliceAt } from './slices';
import { placementOf, planesOf } from './space';
import type { Place, ViewerStack } from './stack';
import { storedPlaceOf, type ViewerStudy } from './study';

/** What an image of a study shows of each of some marks. One that is selected from a slice shows on its reformats too. */
export function marksOn(
  study: ViewerStudy,
  place: Place,
  marks: readonly Mark[],
): { mark: Mark; shapes: Shape[] }[] {
  const image = place.stack.images[place.index]!;
  const [slice, { frameOfReference, tile }] = [sliceAt(place), placementOf(place)];
  const shapesOf = (mark: Mark): Shape[] => {
    if (mark.frameOfReference)
      return slice && mark.frameOfReference === frameOfReference ? shapesInSection(mark, slice) : [];
    if (!image.derived) {
      // Coordinates on a mosaic are those of the whole picture.
      const isNamed = mark.images.some(
        ({ uid, frames }) =>
          uid === image.uid && !tile && (frames.length === 0 || frames.includes(image.frame)),
      );
      return isNamed ? shapesOnImage(mark) : [];
    }
    const home = mark.images
      .flatMap(({ uid, frames }) =>
        frames.map((frame) => ({ uid, frame })).concat(frames.length ? [] : { uid, frame: 1 }),
      )
      .flatMap((name) => storedPlaceOf(study, name) ?? [])
      .flatMap((one) => (isOfOneStack(one, place) && sliceAt(one)) || [])
      .find((one) => slice && liesIn(pointsOf(mark), one, slice));
    return home ? shapesOnImage(mark).map((shape) => movedShape(shape, carrier(home, slice!))) : [];
  };
  return marks.map((mark) => ({ mark, shapes: shapesOf(mark) })).filter(({ shapes }) => shapes.length > 0);
}

/** The image of a stack that best shows a mark in the patient, with the share of its points that lie in it. */
export function bestImageIn(stack: ViewerStack, mark: Mark): (Place & { share: number }) | undefined {
  if (placementOf({ stack, index: 0 }).frameOfReference !== mark.frameOfReference) return undefined;
  const points = patientPointsOf(mark);
  const near = (point: Vector): ReturnType<typeof bestImageIn> => {
    const index = nearestSlice(planesOf(stack), point, 0);
    const slice = index === undefined ? undefined : sliceAt({ stack, index });
    if (!slice || shapesInSection(mark, slice).length === 0) return undefined;
    const [x, y] = toPlane(slice.plane, point);
    if (x < 0 || y < 0 || x > slice.plane.columns || y > slice.plane.rows) return undefined;
    return {
      stack,
      index: slice.index,
      share: points.filter((one) => holds(slice, one)).length / points.length,
    };
  };
  return near(meanOf(points)) ?? near(points[0]!);
}
