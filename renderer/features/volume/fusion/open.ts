import type { StoredStack, ViewerStack } from '#app/view/stack';
import { storedPlaceOf } from '#app/view/study';
import { fusionOf, uptakeScale, type Fusion } from '#app/volume/fusion/fusion';
import { SUV_UNIT } from '#app/imaging/values';
import { volumes } from '../../../pixels/frames';
import { cutAt, isAnatomy, isPet } from '../../../pixels/pet';
import { baseOf, volumeNameOf } from '../../../pixels/stacks';
import { rearrange } from '../../../viewer/arranging';
import { partnerOf, whyNotFused } from '../../../viewer/fusion-partner';
import { tabState, updateTab, withLinkedLooks } from '../../../viewer/store';
import { AS_FILED, type View } from '../../../viewer/view';
import { shownIn, type Shown } from '../cells';
import { showRows } from '../layouts';
import { planesOf, planesRow } from '../mpr/open';
import { renderingView } from '../rendering/open';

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

/** The look stays when the PET changes. Its window does not, since the unit may. */
function fusionWith(pet: ViewerStack, earlier: Shown | undefined): Fusion {
  const kept = earlier?.view.fusion;
  if (kept && fusedPet(earlier) === pet) return kept;
  return { ...fusionOf(volumeNameOf(pet)), ...(kept && { map: kept.map, opacity: kept.opacity }) };
}

function fusedRow(from: Shown, anatomy: ViewerStack, pet: ViewerStack): View[] {
  const { tabId, study, view } = from;
  const shown = shownIn(tabId);
  const like = shown.find((one) => baseOf(one.stack) === anatomy && cutAt(one))?.view;
  const earlier = shown.find((one) => one.study === study && one.view.fusion) ?? fusedCell(tabId);
  const fused = {
    ...(like ?? { ...view, ...AS_FILED, overlays: view.overlays }),
    fusion: fusionWith(pet, earlier),
  };
  return [...planesOf(from, baseOf(anatomy), fused), { ...renderingView(view, pet), invert: true }];
}

function fusedRowOf(from: Shown): View[] {
  const own = baseOf(from.stack);
  const other = fusedPet(from) ?? partnerOf(from.study, own, true);
  return isPet(own) ? fusedRow(from, other, own) : fusedRow(from, own, other);
}

/** Three fused planes and the PET's rotating MIP, from the active viewport's series and any other study on show. */
export const openFusion = (tabId: string): void => showRows(tabId, [fusedRowOf, planesRow]);

/** Lays its study's PET over the active viewport, or takes it off. */
export function toggleFusion(tabId: string): void {
  const active = shownIn(tabId)[0]!;
  const cells = withLinkedLooks(active).map(({ cell }) => cell);
  const fusionFor = (one: Shown): Fusion =>
    fusionWith(partnerOf(one.study, baseOf(one.stack), false), fusedCell(tabId));
  const own = active.view.fusion ? undefined : fusionFor(active);
  changeViews(tabId, (one) => {
    if (!cells.includes(one.cell)) return false;
    if (!own || one.cell === active.cell) return { fusion: own };
    try {
      return isAnatomy(one.stack) && cutAt(one) !== undefined && { fusion: fusionFor(one) };
    } catch {
      return false;
    }
  });
}

export function removeFusion(tabId: string): void {
  rearrange(tabId);
  changeViews(tabId, () => ({ fusion: undefined }));
}

function isInSuv(cell: Shown): boolean {
  const pet = fusedPet(cell);
  const volume = pet && volumes.peek(pet)?.volume;
  return !!volume && uptakeScale(volume).unit === SUV_UNIT;
}

/** Acts on every fused viewport, so that two dates look alike. A window goes to another PET only in SUV. */
export function adjustFusion(cell: Shown, { window, ...colours }: Partial<Fusion>): void {
  changeViews(cell.tabId, (one) => {
    const isComparable = fusedPet(one) === fusedPet(cell) || (isInSuv(one) && isInSuv(cell));
    return (
      !!one.view.fusion && {
        fusion: { ...one.view.fusion, ...colours, ...(window && isComparable && { window }) },
      }
    );
  });
}

/** Puts another PET, or another CT or MR, in place of a fused viewport's. Throws if they cannot be fused. */
export function chooseSeries(cell: Shown, stack: ViewerStack): void {
  const [anatomy, pet] = [baseOf(cell.stack), fusedPet(cell)];
  const reason = isPet(stack) ? whyNotFused(anatomy, stack, false) : pet && whyNotFused(stack, pet, true);
  if (reason) throw new Error(reason);
  if (!isPet(stack))
    return (
      pet &&
      showRows(cell.tabId, [
        (one) => (one.study === cell.study ? fusedRow(one, stack, pet) : fusedRowOf(one)),
        planesRow,
      ])
    );
  const fusion = fusionWith(stack, cell);
  changeViews(cell.tabId, (one) => {
    const { recipe, base } = one.stack.derived ?? {};
    if (recipe?.kind === 'rendering' && base === pet)
      return { ...renderingView(one.view, stack), invert: one.view.invert };
    return !!one.view.fusion && fusedPet(one) === pet && { fusion };
  });
}
