import { hang } from '#app/view/hanging/match';
import type { Slot } from '#app/view/hanging/protocol';
import type { ViewerStudy } from '#app/view/study';
import { nearestPlane } from '#app/imaging/geometry';
import { toast } from '../ui/components/toast';
import { rearrange } from './arranging';
import { candidateAt, cellsOf, priorsIn, toHang } from './hanging';
import { lookOf } from './looks';
import { joinOthers } from './showing';
import { showingIn, tabState } from './store';

/** Puts the active viewport beside the prior's most alike series, shown in the same way. */
export function compareWithPrior(tabId: string, own: ViewerStudy): void {
  const tab = tabState(tabId);
  const cell = [tab.cells[tab.active]!, ...tab.cells].find(({ view }) => view?.studyUid === own.row.uid);
  const shown = cell && showingIn(tab.studies, cell);
  if (!shown) return toast('Show a series of this study first.', { tone: 'warning' });
  const [model, look] = [candidateAt(own, shown.place), lookOf(shown)];
  const orientation = look.reformat?.orientation ?? model.placement.orientation;
  const { modality, placement } = model;
  const { reformat, rendering, fusion: _fusion, ...tones } = look;
  const same: Slot = {
    modality,
    like: 0,
    views: placement.projection && [placement.projection.view.toUpperCase()],
  };
  const inPlane: Slot[] =
    orientation && !rendering
      ? [{ plane: nearestPlane(orientation) }, { reformat: reformat ?? { orientation } }]
      : [];
  const others = [
    ...new Set(priorsIn(tab).flatMap(({ candidates }) => candidates.map((one) => one.modality))),
  ];
  // From the very same view down to any slices in this plane.
  const choices: Slot[] = [
    { ...same, ...look },
    { ...same, ...look, fusion: undefined },
    ...inPlane.map((slot) => ({ ...slot, ...tones, modality })),
    ...others.flatMap((other) => inPlane.map((slot) => ({ ...slot, modality: other }))),
  ];
  const grid = { rows: 1, columns: 2 };
  const hanging = choices
    .map((slot) => {
      const slots = [
        { modality, localizer: placement.localizer },
        { ...slot, prior: true },
      ];
      const protocol = { name: '', modalities: [modality], bodyParts: [], grid, slots };
      return hang(protocol, { ...toHang(own), candidates: [model] }, priorsIn(tab));
    })
    .find(({ filled }) => filled[1]);
  if (!hanging) return toast('No prior has a series like this one.', { tone: 'warning' });
  const [hung, prior] = cellsOf(tabId, hanging);
  // Mammograms are turned and scaled together.
  rearrange(tabId, { grid, cells: [hung!.view?.camera.edge ? hung! : cell, prior!], active: 0 });
  joinOthers({ tabId, cell: 1 });
}
