import { drawShapes } from '#app/imaging/draw';
import type { Point, Shape } from '#app/imaging/drawing';
import type { Picture } from '#app/imaging/picture';
import { inColour, tinted, type Tint } from '#app/imaging/tint';
import { fusedAdditions, fusedSource } from '#app/view/fused';
import { overlayAdditions, setsShown, type LoadedSet } from '#app/view/part-sets';
import type { StoredViewerImage } from '#app/view/stack';
import { placeOf, type ViewerStudy } from '#app/view/study';
import { fusionRemarks, NO_ADDITIONS } from '#app/volume/additions';
import { volumes } from '../../../pixels/frames';
import { drawValues } from '../../../pixels/drawing/draw';
import { cutAt } from '../../../pixels/pet';
import { studiesOf } from '../../../viewer/api';
import type { View } from '../../../viewer/view';
import { loadSet } from '../overlays/sets';

export const hasAdditions = ({ fusion, overlays }: View): boolean => Boolean(fusion ?? overlays?.length);

/** Lays a view's PET, segments and structures over the images of a batch. */
export interface BatchAdditions {
  /** The PET's slices, if they are of the same study. */
  sources: readonly StoredViewerImage[];
  /** `remarks` say what was added, in place of the viewport's text and colour bar. */
  add(picture: Picture, image: View['image']): Promise<{ picture: Picture; remarks: string[] }>;
}

function outlineTint({ columns, rows }: Picture, shapes: readonly Shape[]): Tint {
  const context = new OffscreenCanvas(columns, rows).getContext('2d', { willReadFrequently: true })!;
  const same = (point: Point): Point => point;
  drawShapes(context, shapes, { image: same, display: same, width: columns, height: rows }, { lineWidth: 1 });
  return context.getImageData(0, 0, columns, rows).data;
}

/** Throws if anything that the view adds cannot be read, so that no series is saved without it. */
export async function loadBatchAdditions(
  tabId: string,
  study: ViewerStudy,
  view: View,
): Promise<BatchAdditions> {
  const { fusion, overlays = [] } = view;
  const other = fusion?.aligned && studiesOf(tabId)[fusion.aligned.studyUid];
  const source = fusion && fusedSource(study, other, placeOf(study, view.image)!, fusion);
  if (source && 'missing' in source) throw new Error(source.missing);
  const pet = source && { ...source, volume: await volumes.want(source.stack, tabId).done };
  const sets = new Map<string, LoadedSet>();
  for (const ref of setsShown(study, overlays)) sets.set(ref.instance.uid, await loadSet(ref, true));
  return {
    sources: pet && (other ?? study) === study ? pet.stack.images : [],
    async add(picture, image) {
      const place = placeOf(study, image)!;
      if (!cutAt(place)) return { picture, remarks: [] };
      const overlaid = overlayAdditions(place, overlays, sets);
      if (overlaid.notices[0]) throw new Error(overlaid.notices[0]);
      const values = pet && (await drawValues(pet.volume, place, { canWait: true }, fusion!.aligned?.rigid));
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
