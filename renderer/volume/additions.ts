import {
  fusionAdditions,
  joined,
  NO_ADDITIONS,
  notice,
  partAdditions,
  type Additions,
} from '#app/volume/additions';
import type { Cut } from '#app/volume/cut';
import { drawParts, type Overlays } from '#app/volume/overlays/overlays';
import { project } from '#app/volume/sheet';
import { volumes } from '../viewer/frames';
import { placeOf, type Place, type ViewerStudy } from '../viewer/study';
import type { View } from '../viewer/view';
import { cutAt, petSource, titleOf } from './fusion/pet';
import { loadSet, setsIn, type LoadedSet, type SetRef } from './overlays/sets';
import { paced } from './pacing';

export const notFused = (reason: string): Additions => notice(`Not fused. ${reason}`);

export const setsShown = (study: ViewerStudy, overlays: Overlays): SetRef[] =>
  setsIn(study).filter(({ instance }) => overlays.some(({ uid }) => uid === instance.uid));

/** `loaded` holds each of `setsShown` that has been read, by its UID. */
export function overlayAdditions(
  cut: Cut | undefined,
  overlays: Overlays,
  loaded: ReadonlyMap<string, LoadedSet>,
): Additions {
  if (!cut) return NO_ADDITIONS;
  const failures: Additions[] = [];
  const parts = overlays.flatMap(({ uid, parts: numbers }) => {
    const { set, failure = 'Its object is not here.' } = loaded.get(uid) ?? {};
    if (!set) failures.push(notice(`An overlay is missing. ${failure}`));
    const on = set?.parts.filter(({ number }) => numbers.includes(number)) ?? [];
    return on.map((part) => ({ ...part, kind: set!.kind }));
  });
  return joined(partAdditions(drawParts(cut, parts)), ...failures);
}

async function fused(study: ViewerStudy, place: Place, { fusion }: View): Promise<Additions> {
  if (!fusion) return NO_ADDITIONS;
  const source = petSource(study, place, fusion.volume);
  if ('missing' in source) throw new Error(source.missing);
  const volume = await volumes.want(source.stack).done;
  const values = await paced(project(volume, source.cut.sheet, source.cut.slab));
  return fusionAdditions(values!, volume, fusion, titleOf(source.stack));
}

/**
 * What a view adds over its image, or over another `place` of its stack, in full quality and with no screen.
 * Lay the tints over the rendered frame with `tinted`, and draw the shapes on top. It rejects if the PET or an
 * overlay cannot be read, so that nothing is printed or saved without them.
 */
export async function loadAdditions(
  study: ViewerStudy,
  view: View,
  place: Place | undefined = placeOf(study, view.image),
): Promise<Additions> {
  if (!place) throw new Error('The image is not here.');
  const { overlays = [] } = view;
  const loaded = new Map<string, LoadedSet>();
  for (const ref of setsShown(study, overlays)) loaded.set(ref.instance.uid, await loadSet(ref, true));
  const drawn = overlays.length > 0 ? overlayAdditions(cutAt(place), overlays, loaded) : NO_ADDITIONS;
  if (drawn.notices[0]) throw new Error(drawn.notices[0]);
  return joined(await fused(study, place, view), drawn);
}
