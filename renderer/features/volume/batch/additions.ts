import { drawShapes } from '#app/imaging/draw';
import type { Point, Shape } from '#app/imaging/drawing';
import type { Picture } from '#app/imaging/picture';
import { inColour, tinted, type Tint } from '#app/imaging/tint';
import { fusedAdditions, fusedSource } from '#app/view/fused';
import { allLaidOut, drawable, ownAdditions, renderedAdditions, renderedOf } from '#app/view/own-parts';
import { overlayAdditions, partsOnShow, setsShown, type LoadedSet } from '#app/view/part-sets';
import type { StoredViewerImage } from '#app/view/stack';
import { placeOf, type ViewerStudy } from '#app/view/study';
import { fusionRemarks, joined, NO_ADDITIONS, type Additions } from '#app/volume/additions';
import type { Volume } from '#app/volume/volume';
import { volumes } from '../../../pixels/frames';
import { drawRenderedParts, drawValues } from '../../../pixels/drawing/draw';
import { cutAt } from '../../../pixels/pet';
import { layoutOf } from '../../../pixels/stacks';
import { studiesOf } from '../../../viewer/api';
import { burnIn } from '../../../viewer/capture';
import { readOwnParts } from '../../../viewer/extensions';
import type { View } from '../../../viewer/view';
import { loadSet } from '../overlays/sets';

export const hasAdditions = ({ fusion, overlays }: View): boolean => Boolean(fusion ?? overlays?.length);

/** Lays a view's PET, segments and structures over the images of a batch. */
export interface BatchAdditions {
  /** The PET's slices, if they are of the same study. */
  sources: readonly StoredViewerImage[];
  legend: Additions['legend'];
  /** `remarks` say what was added, in place of the viewport's text and colour bar. */
  add(picture: Picture, image: View['image']): Promise<{ picture: Picture; remarks: string[] }>;
}

function outlineTint({ columns, rows }: Picture, shapes: readonly Shape[]): Tint {
  const context = new OffscreenCanvas(columns, rows).getContext('2d', { willReadFrequently: true })!;
  const same = (point: Point): Point => point;
  drawShapes(context, shapes, { image: same, display: same, width: columns, height: rows }, { lineWidth: 1 });
  return context.getImageData(0, 0, columns, rows).data;
}

/** Other viewers need not show an image's comments, so a picture says in its pixels what is gone or borrowed. */
export function withNotice(picture: Picture, notice: string): Picture {
  if (!notice) return picture;
  const { columns, rows, channels } = picture;
  const context = new OffscreenCanvas(columns, rows).getContext('2d', { willReadFrequently: true })!;
  burnIn(context, notice);
  const [words, data] = [context.getImageData(0, 0, columns, rows).data, picture.data.slice()];
  for (let i = 0; i < columns * rows; i++)
    if (words[4 * i + 3]! > 127) data.fill(words[4 * i + 1]!, channels * i, channels * (i + 1));
  return { ...picture, data };
}

/** Throws if anything that the view adds cannot be read, so that no series is saved without it. */
export async function loadBatchAdditions(
  tabId: string,
  study: ViewerStudy,
  view: View,
  volume: Volume,
): Promise<BatchAdditions> {
  const { fusion, overlays = [] } = view;
  const other = fusion?.aligned && studiesOf(tabId)[fusion.aligned.studyUid];
  const source = fusion && fusedSource(study, other, placeOf(study, view.image)!, fusion);
  if (source && 'missing' in source) throw new Error(source.missing);
  const pet = source && { ...source, volume: await volumes.want(source.stack, tabId).done };
  const sets = new Map<string, LoadedSet>();
  for (const ref of setsShown(study, overlays)) sets.set(ref.instance.uid, await loadSet(ref, true));
  const own = allLaidOut(study, await readOwnParts(study.row), layoutOf);
  const parts = [...partsOnShow(overlays, sets), ...own.map(drawable)];
  const isPlain = !hasAdditions(view) && renderedOf(placeOf(study, view.image)!, parts).length === 0;
  return {
    sources: pet && (other ?? study) === study ? pet.stack.images : [],
    legend: pet?.legend,
    async add(picture, image) {
      const place = placeOf(study, image)!;
      if (isPlain) return { picture, remarks: [] };
      const overlaid = joined(
        overlayAdditions(place, overlays, sets),
        ownAdditions(place, own),
        await renderedAdditions(place, volume, parts, drawRenderedParts),
      );
      if (overlaid.notices[0]) throw new Error(overlaid.notices[0]);
      const values =
        pet &&
        cutAt(place) &&
        (await drawValues(pet.volume, place, { canWait: true }, fusion!.aligned?.rigid));
      const fused = values ? fusedAdditions(pet, values, pet.volume, fusion!) : NO_ADDITIONS;
      const outlines = overlaid.shapes.length > 0 ? [outlineTint(picture, overlaid.shapes)] : [];
      return {
        // Images that no part reaches are in colour too, or other viewers would split the series.
        picture: tinted(inColour(picture), [...fused.tints, ...overlaid.tints, ...outlines]),
        remarks: [...fusionRemarks(fused), ...overlaid.captions],
      };
    },
  };
}
