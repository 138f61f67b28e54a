import { planeAt } from '#app/view/space';
import type { Place, StoredStack, ViewerStack } from '#app/view/stack';
import { storedPlaceOf, type ViewerStudy } from '#app/view/study';
import { fusionOf, whyApart, type Fusion } from '#app/volume/fusion/fusion';
import { centreOf, VolumeError } from '#app/volume/layout';
import { planeNear, planesThrough, standardOrientations } from '#app/volume/planes';
import { cutAt, frameOfReferenceOf, isPet, titleOf } from '../../../pixels/pet';
import { baseOf, layoutOf, requireLayout, volumeNameOf } from '../../../pixels/stacks';
import { pointAtCentre } from '../../../viewer/links';
import { placeIn, tabState, updateTab, type ViewportId } from '../../../viewer/store';
import { AS_FILED, type View } from '../../../viewer/view';
import { showViews, viewOf } from '../cells';
import { leadingCrosshair } from '../mpr/planes';
import { renderingView } from '../rendering/open';

/** A viewport that shows an image. */
export interface Shown extends ViewportId, Place {
  study: ViewerStudy;
  view: View;
}

/** The active viewport comes first. */
export function shownIn(tabId: string): Shown[] {
  const { cells, studies, active } = tabState(tabId);
  const all = cells.flatMap(({ view }, cell) => {
    const place = placeIn(studies, view);
    return view && place ? [{ tabId, cell, view, study: studies[view.studyUid]!, ...place }] : [];
  });
  return all.sort((a, b) => Number(b.cell === active) - Number(a.cell === active));
}

/** Changes several viewports at once, with no links at work. */
export function changeViews(tabId: string, change: (shown: Shown) => Partial<View> | false): void {
  const cells = [...tabState(tabId).cells];
  for (const shown of shownIn(tabId)) {
    const made = change(shown);
    if (made) cells[shown.cell] = { ...cells[shown.cell], view: { ...shown.view, ...made } };
  }
  updateTab(tabId, { cells, automatic: false });
}

export const fusedCell = (tabId: string): Shown | undefined => shownIn(tabId).find(({ view }) => view.fusion);

export const fusedPet = ({ study, view }: Shown): StoredStack | undefined =>
  view.fusion && storedPlaceOf(study, view.fusion.volume)?.stack;

export const isAnatomy = ({ series }: ViewerStack): boolean => ['CT', 'MR'].includes(series.modality);

function whyNot(anatomy: ViewerStack, pet: ViewerStack, needsVolume: boolean): string | undefined {
  const apart = whyApart(frameOfReferenceOf(anatomy), frameOfReferenceOf(pet));
  if (apart) return `${titleOf(pet)} cannot be fused with ${titleOf(anatomy)}. ${apart}`;
  for (const stack of needsVolume ? [pet, anatomy] : [pet]) {
    const layout = layoutOf(stack);
    if (layout instanceof VolumeError) return `${titleOf(stack)} cannot be fused. ${layout.message}`;
  }
  return undefined;
}

const UNCORRECTED = /(?<![a-z])(nac|no[nt]?.?ac|uncorr)/i;

/** The stack to fuse with `own`: a PET that is not named as uncorrected, and then the one with most images. */
function partnerOf({ stacks }: ViewerStudy, own: ViewerStack, needsVolume: boolean): ViewerStack {
  if (!isPet(own) && !isAnatomy(own)) throw new Error('Fusion starts from a CT, MR, PET or SPECT series.');
  const rank = ({ title }: ViewerStack): number => Number(UNCORRECTED.test(title));
  const others = stacks
    .filter(isPet(own) ? isAnatomy : isPet)
    .sort((a, b) => rank(a) - rank(b) || b.images.length - a.images.length);
  const reasons = others.map((other) =>
    isPet(own) ? whyNot(other, own, needsVolume) : whyNot(own, other, needsVolume),
  );
  if (reasons.includes(undefined)) return others[reasons.indexOf(undefined)]!;
  const wanted = isPet(own) ? 'CT or MR' : 'PET or SPECT';
  throw new Error(
    reasons[0] ?? `This study has no ${wanted} series, and series of two studies are not fused.`,
  );
}

/** The look stays when the PET changes. Its window does not, since the unit may. */
function fusionWith(pet: ViewerStack, earlier: Shown | undefined): Fusion {
  const kept = earlier?.view.fusion;
  if (kept && fusedPet(earlier) === pet) return kept;
  return { ...fusionOf(volumeNameOf(pet)), ...(kept && { map: kept.map, opacity: kept.opacity }) };
}

function arrange(from: Shown, anatomy: ViewerStack, pet: ViewerStack): void {
  const { tabId, study, stack, index, view } = from;
  const layout = requireLayout(anatomy);
  const plane = planeAt(from);
  const inSpace = frameOfReferenceOf(stack) === layout.frameOfReference;
  const chosen = plane && index > 0 && index < stack.images.length - 1 && pointAtCentre(plane, view.camera);
  const crosshair = stack.derived && leadingCrosshair(tabId)?.point;
  const point = (inSpace && (crosshair ?? chosen)) || centreOf(layout);
  const like = shownIn(tabId).find((one) => baseOf(one.stack) === anatomy && cutAt(one))?.view;
  const fused: View = {
    ...(like ?? { ...view, ...AS_FILED, overlays: view.overlays }),
    fusion: fusionWith(
      pet,
      shownIn(tabId).find((one) => one.study === study && one.view.fusion),
    ),
  };
  const planes = Object.values(standardOrientations).map((orientation) => {
    const recipe = planesThrough(volumeNameOf(anatomy), layout, orientation);
    return viewOf(fused, recipe, planeNear(recipe, point));
  });
  showViews(tabId, [...planes, { ...renderingView(view, pet), invert: true }]);
}

/** Three fused planes and the PET's rotating MIP, from the active viewport's series. */
export function openFusion(tabId: string): void {
  const from = shownIn(tabId)[0]!;
  const own = baseOf(from.stack);
  const other = fusedPet(from) ?? partnerOf(from.study, own, true);
  if (isPet(own)) arrange(from, other, own);
  else arrange(from, own, other);
}

/** Lays a PET over the viewports that show the active one's series, where they are. */
export function fuseInPlace(tabId: string): void {
  const { study, stack } = shownIn(tabId)[0]!;
  const pet = partnerOf(study, baseOf(stack), false);
  const fusion = fusionWith(pet, fusedCell(tabId));
  changeViews(tabId, (one) => baseOf(one.stack) === baseOf(stack) && cutAt(one) !== undefined && { fusion });
}

export const removeFusion = (tabId: string): void => changeViews(tabId, () => ({ fusion: undefined }));

/** Acts on every viewport that is fused with the same PET. */
export function adjustFusion(cell: Shown, change: Partial<Fusion>): void {
  const fusion = { ...cell.view.fusion!, ...change };
  changeViews(cell.tabId, (one) => !!one.view.fusion && fusedPet(one) === fusedPet(cell) && { fusion });
}

/** Puts another PET, or another CT or MR, in place of a fused viewport's. Throws if they cannot be fused. */
export function chooseSeries(cell: Shown, stack: ViewerStack): void {
  const [anatomy, pet] = [baseOf(cell.stack), fusedPet(cell)];
  const reason = isPet(stack) ? whyNot(anatomy, stack, false) : pet && whyNot(stack, pet, true);
  if (reason) throw new Error(reason);
  if (!isPet(stack)) return pet && arrange(cell, stack, pet);
  const fusion = fusionWith(stack, cell);
  changeViews(cell.tabId, (one) => {
    const { recipe, base } = one.stack.derived ?? {};
    if (recipe?.kind === 'rendering' && base === pet)
      return { ...renderingView(one.view, stack), invert: one.view.invert };
    return !!one.view.fusion && fusedPet(one) === pet && { fusion };
  });
}
