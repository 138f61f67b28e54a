import { LIBRARY } from '#app/contract/studies';
import type { DataSet } from '#app/dicom/data-set';
import type { StoredImage } from '#app/imaging/references';
import { UNTURNED } from '#app/imaging/spatial';
import type { Markup } from '#app/objects/markup/markup';
import { calibrationOf } from '#app/objects/markup/ruler';
import { shapesOf, shutterOf } from '#app/objects/markup/shapes';
import { appearanceOf } from '#app/objects/presentation/appearance';
import { inTurn } from '#app/objects/presentation/area';
import { describeFrame, type Description } from '#app/objects/presentation/describe';
import { LEAST_RATIO, MOST_RATIO, type DisplayedArea, type SizeMode } from '#app/objects/presentation/state';
import { writeStates, type Identification, type SavedFrame } from '#app/objects/presentation/write-state';
import { baseOf } from '#app/view/derived-stacks';
import type { StoredViewerImage } from '#app/view/stack';
import { storedPlaceOf, storedImageOf, tileOf } from '#app/view/study';
import { transformOf } from '#app/view/transform';
import { describeAids } from '#app/view/view';
import { resolveVoi } from '#app/view/windowing';
import { isDerived, sameImage, storedBehind } from '#app/volume/image-name';
import { frames } from '../../pixels/frames';
import { loadPet } from '../../pixels/pet';
import { count } from '../../platform/count';
import { draftKeyOf } from '../../platform/draft-key';
import { toast } from '../../ui/components/toast';
import { openStudy } from '../../ui/navigation';
import { readObject, saveObjects } from '../../ui/objects';
import { inBatches } from '../../ui/study-objects';
import { AS_FILED, type Displayed, type Size, type View, type ViewerStudy } from '../../viewer/api';
import { cellOf, placeIn, tabState } from '../../viewer/store';
import { markSaved, markupsLoaded, markupsOf } from '../markup';
import { isOwnArea, isOwnWindow } from './applied';
import { setWith, stateFor, states } from './store';

/** An image to save, with the view that it is in. The size is that of the active viewport, for its own stack. */
interface ImageToSave {
  image: StoredViewerImage;
  view: View;
  size?: Size;
}

/** The part of the image that the viewport shows. */
function areaShown(
  image: Description,
  aspectRatio: number,
  { camera, rotation, flip }: View,
  canvas: Size,
): DisplayedArea {
  const { columns, rows } = image;
  const { basis, zoom } = camera;
  const shape = { columns, rows, aspectRatio, rotation, flip, columnSpacing: image.scale?.columnSpacing };
  const { toImage } = transformOf(shape, camera, canvas);
  const [a, b] = [toImage([0, 0]), toImage([canvas.width, canvas.height])];
  const [left, top] = [Math.round(Math.min(a[0], b[0])), Math.round(Math.min(a[1], b[1]))];
  const right = Math.max(left + 2, Math.round(Math.max(a[0], b[0])));
  const bottom = Math.max(top + 2, Math.round(Math.max(a[1], b[1])));
  const trueSpacing = basis?.kind === 'true' && zoom === 1 && (basis.columnSpacing ?? shape.columnSpacing);
  const size: SizeMode = trueSpacing
    ? { mode: 'TRUE SIZE', rowSpacing: trueSpacing * aspectRatio }
    : basis?.kind === 'pixels' && zoom >= LEAST_RATIO && zoom <= MOST_RATIO
      ? { mode: 'MAGNIFY', ratio: zoom }
      : { mode: 'SCALE TO FIT' };
  return { rectangle: { left, top, right, bottom }, size, aspectRatio };
}

/** The stored image that a markup is saved with: its own, a slice of its volume, or its mosaic. */
const storedImageFor = (study: ViewerStudy, { image }: Markup): StoredImage =>
  storedImageOf(study, storedBehind(image));

async function toSaved(
  study: ViewerStudy,
  { image: ref, view, size }: ImageToSave,
  source: DataSet,
  all: Markup[],
): Promise<SavedFrame> {
  const image = describeFrame(source, ref.frame);
  const state = view.stateUid ? stateFor(setWith(await states.load(study), view.stateUid), image) : undefined;
  const applied = state && appearanceOf(state, image, true);
  const aspectRatio = applied?.area.aspectRatio ?? view.aspectRatio ?? image.aspectRatio;
  const whole: DisplayedArea = {
    rectangle: { left: 0, top: 0, right: image.columns, bottom: image.rows },
    size: { mode: 'SCALE TO FIT' },
    aspectRatio,
  };
  const spatial = inTurn(applied?.spatial ?? UNTURNED, view);
  // A window on subtracted values would mean nothing on the stored ones.
  const choice = view.subtraction ? AS_FILED.voi : view.voi;
  // A PET's window depends on its stack and its SUV.
  const stated =
    source.string('Modality') !== 'PT' &&
    (choice.kind === 'file' ? image.vois[choice.index] : !choice.colour && choice);
  // Only a window over the image's values needs its pixels. A colour state holds no window.
  const voi =
    image.kind === 'grey'
      ? (isOwnWindow({ voi: choice }) && applied?.options.voi) ||
        stated ||
        resolveVoi(await frames.load(ref), choice)
      : undefined;

  const markups = all.filter((markup) => sameImage(markup.image, ref));
  const frame = markups.length > 0 ? await frames.load(ref) : undefined;
  const pets = await Promise.all(markups.map((markup) => loadPet(study, markup)));
  const under = (applied ? applied.options.shutter : image.shutter) || undefined;
  const drawn = shutterOf(markups, image.aspectRatio);
  return {
    ...applied?.options,
    profile: image.kind === 'grey' ? undefined : state?.profile?.bytes,
    image,
    voi,
    invert: view.invert,
    spatial,
    area:
      size && !isOwnArea(view)
        ? areaShown(image, aspectRatio, { ...view, ...spatial }, size)
        : (applied?.area ?? whole),
    shutter: drawn
      ? { ...drawn, ...under, shapes: [...(under?.shapes ?? []), ...drawn.shapes] }
      : (under ?? false),
    markups,
    reformatMarkups: all.filter(
      (markup) => sameImage(storedImageFor(study, markup), ref) && !markups.includes(markup),
    ),
    markupShapes: markups.flatMap((markup, i) =>
      shapesOf(markup, frame!, calibrationOf(all, ref), spatial, pets[i]),
    ),
    otherShapes: applied?.shapes,
  };
}

/** All of the stack on show or under the reformat on show, and each other image with markup as it was last seen. */
function imagesToSave(study: ViewerStudy, displayed: Displayed, markups: Markup[]): ImageToSave[] {
  const { studies, cells, left } = tabState(displayed.tabId);
  const { view } = cellOf(displayed);
  if (view?.studyUid !== study.row.uid) throw new Error('The viewport no longer shows the study.');
  const kind = displayed.stack.derived?.recipe.kind;
  // A reformat's zoom and turn mean nothing on the slices, nor does a rendering's window.
  const shown =
    kind || displayed.frame.tile
      ? {
          view: { ...view, ...AS_FILED, ...(kind !== 'rendering' && { voi: view.voi, invert: view.invert }) },
        }
      : { view, size: displayed.size };
  const wanted = new Map<string, ImageToSave>(
    baseOf(displayed.stack).images.map((own) => {
      const { stack, index } = storedPlaceOf(study, storedImageOf(study, own))!;
      const image = stack.images[index]!;
      return [image.key, { image, ...shown }];
    }),
  );
  for (const markup of markups) {
    const place = storedPlaceOf(study, storedImageFor(study, markup));
    const image = place?.stack.images[place.index];
    if (!place || !image || wanted.has(image.key)) continue;
    const seen = cells.find((cell) => placeIn(studies, cell.view)?.stack.id === place.stack.id)?.view;
    wanted.set(image.key, { image, view: seen ?? left[place.stack.id] ?? { ...view, ...AS_FILED } });
  }
  return [...wanted.values()];
}

/** False if the user backs out. */
export async function saveState(
  study: ViewerStudy,
  displayed: Displayed,
  identification: Identification,
): Promise<boolean> {
  const { source, uid: studyUid } = study.row;
  const draftKey = draftKeyOf(study.row);
  await markupsLoaded(draftKey);
  const markups = markupsOf(draftKey);
  const wanted = imagesToSave(study, displayed, markups);
  const sources = new Map<string, Promise<DataSet>>();
  const saved = await inBatches(wanted, async (one) => {
    const { uid } = one.image;
    if (!sources.has(uid)) sources.set(uid, readObject({ source, uid }));
    return toSaved(study, one, await sources.get(uid)!, markups);
  });
  if (!(await saveObjects(study.row, (destination) => writeStates(saved, identification, destination))))
    return false;

  const written = saved.flatMap((frame) => [...frame.markups, ...(frame.reformatMarkups ?? [])]);
  const onReformats = written.filter(({ image }) => isDerived(image) || tileOf(study, image)).length;
  const unchanged = written.filter((markup) => markupsOf(draftKey).includes(markup));
  markSaved(
    draftKey,
    unchanged.map(({ id }) => id),
  );
  const aids = describeAids(displayed.view);
  const missed = markups.length - written.length;
  toast(
    `Saved a presentation state for ${count(saved.length, 'image')}, with ${count(written.length, 'markup')}.` +
      (aids && ` It cannot hold ${aids}.`) +
      (source === LIBRARY ? '' : ' It is listed when you open the study from the library.') +
      (onReformats > 0 ? ` Only Viewbox shows the ${count(onReformats, 'markup')} on reformats.` : '') +
      (missed > 0
        ? ` ${count(missed, 'markup is', 'markups are')} on images that are not here, and stayed out.`
        : ''),
    source === LIBRARY
      ? {}
      : { action: { label: 'Open it', run: () => openStudy({ source: LIBRARY, uid: studyUid }) } },
  );
  return true;
}
