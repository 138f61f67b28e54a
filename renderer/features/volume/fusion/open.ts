import { spaceOf } from '#app/view/space';
import type { StoredStack, ViewerStack } from '#app/view/stack';
import { storedPlaceOf } from '#app/view/study';
import { fusionOf, uptakeScale, type Fusion } from '#app/volume/fusion/fusion';
import { SUV_UNIT } from '#app/imaging/values';
import { volumes } from '../../../pixels/frames';
import { cutAt, isAnatomy, isPet } from '../../../pixels/pet';
import { baseOf, volumeNameOf } from '../../../pixels/stacks';
import { rearrange } from '../../../viewer/arranging';
import { alignedPets, partnerOf, whyNotFused } from '../../../viewer/fusion-partner';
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

export function fusedPet({ tabId, study, view: { fusion } }: Shown): StoredStack | undefined {
  const holder = fusion?.aligned ? tabState(tabId).studies[fusion.aligned.studyUid] : study;
  return fusion && holder && storedPlaceOf(holder, fusion.volume)?.stack;
}

/** Whether a CT or MR lies over it, and not a PET. */
export const isBlend = (shown: Shown): boolean => [fusedPet(shown)].some((over) => over && isAnatomy(over));

export interface Partner {
  stack: ViewerStack;
  aligned?: Fusion['aligned'];
}

export const alignedPetsOf = ({ tabId, study, stack }: Shown): Partner[] =>
  alignedPets(tabState(tabId), study, stack);

/** Another study's PET is taken only for the viewport that the reader asks in, and only where its own has none. */
function partnerFor(shown: Shown, needsVolume: boolean): Partner {
  try {
    return { stack: partnerOf(shown.study, baseOf(shown.stack), needsVolume) };
  } catch (error) {
    const [aligned] = shown.cell === tabState(shown.tabId).active ? alignedPetsOf(shown) : [];
    if (!aligned) throw error;
    return aligned;
  }
}

/** The look stays when the PET changes. Its window does not, since the unit may. */
function fusionWith({ stack: pet, aligned }: Partner, earlier: Shown | undefined): Fusion {
  const kept = earlier && !isBlend(earlier) ? earlier.view.fusion : undefined;
  if (kept && fusedPet(earlier!) === pet) return { ...kept, aligned };
  return { ...fusionOf(volumeNameOf(pet)), aligned, ...(kept && { map: kept.map, opacity: kept.opacity }) };
}

function fusedRow(from: Shown, anatomy: ViewerStack, pet: Partner): View[] {
  const { tabId, study, view } = from;
  const shown = shownIn(tabId);
  const like = shown.find((one) => baseOf(one.stack) === anatomy && cutAt(one))?.view;
  const earlier = shown.find((one) => one.study === study && one.view.fusion) ?? fusedCell(tabId);
  const fused = {
    ...(like ?? { ...view, ...AS_FILED, overlays: view.overlays }),
    fusion: fusionWith(pet, earlier),
  };
  const mip = renderingView({ ...view, studyUid: pet.aligned?.studyUid ?? view.studyUid }, pet.stack);
  return [...planesOf(from, baseOf(anatomy), fused), { ...mip, invert: true }];
}

function fusedRowOf(from: Shown): View[] {
  const own = baseOf(from.stack);
  const fused = fusedPet(from);
  const other =
    fused && isPet(fused) ? { stack: fused, aligned: from.view.fusion!.aligned } : partnerFor(from, true);
  return isPet(own) ? fusedRow(from, other.stack, { stack: own }) : fusedRow(from, own, other);
}

/** Three fused planes and the PET's rotating MIP, from the active viewport's series and any other study on show. */
export const openFusion = (tabId: string): void => showRows(tabId, [fusedRowOf, planesRow]);

/** Lays a PET over the active viewport, or takes it off. */
export function toggleFusion(tabId: string): void {
  const active = shownIn(tabId)[0]!;
  const cells = withLinkedLooks(active).map(({ cell }) => cell);
  const fusionFor = (one: Shown): Fusion => fusionWith(partnerFor(one, false), fusedCell(tabId));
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
      !!one.view.fusion &&
      isBlend(one) === isBlend(cell) && {
        fusion: { ...one.view.fusion, ...colours, ...(window && isComparable && { window }) },
      }
    );
  });
}

/** Puts another PET, or another CT or MR, in place of a fused viewport's. Throws if they cannot be fused. */
export function chooseSeries(cell: Shown, chosen: Partner): void {
  const [{ stack, aligned }, anatomy, pet] = [chosen, baseOf(cell.stack), fusedPet(cell)];
  const over = isPet(stack)
    ? chosen
    : pet && (alignedPetsOf({ ...cell, stack }).find((one) => one.stack === pet) ?? { stack: pet });
  const reason =
    over && !over.aligned && whyNotFused(isPet(stack) ? anatomy : stack, over.stack, !isPet(stack));
  if (reason) throw new Error(reason);
  if (!isPet(stack))
    return (
      over &&
      showRows(cell.tabId, [
        (one) => (one.study === cell.study ? fusedRow(one, stack, over) : fusedRowOf(one)),
        planesRow,
      ])
    );
  const fusion = fusionWith(chosen, cell);
  changeViews(cell.tabId, (one) => {
    const { recipe, base } = one.stack.derived ?? {};
    const studyUid = aligned?.studyUid ?? cell.view.studyUid;
    if (recipe?.kind === 'rendering' && base === pet)
      return { ...renderingView({ ...one.view, studyUid }, stack), invert: one.view.invert };
    return !!one.view.fusion && fusedPet(one) === pet && spaceOf(one) === spaceOf(cell) && { fusion };
  });
}
