import type { DOMAttributes } from 'react';
import { DRAG_TYPE } from '../../../ui/drag-source';
import { useNavigation } from '../../../ui/navigation';
import { useSources } from '../../../ui/sources';
import { placeIn, tabState } from '../../../viewer/store';
import { offerStacks, offerStudy } from './AddDialog';

function take(id: string): void {
  const { activeTab } = useNavigation.getState();
  if (activeTab === null)
    return void offerStudy({ source: useSources.getState().current, uid: id.split(' ')[0]! }, id);
  const { studies, cells, left } = tabState(activeTab);
  const look = cells.find(({ view }) => placeIn(studies, view)?.stack.id === id)?.view ?? left[id];
  for (const study of Object.values(studies))
    for (const stack of study.stacks) if (stack.id === id) offerStacks({ study, stacks: [stack], look });
}

/** Takes a series that is dragged from the viewer or the worklist. */
export const filmDropTarget: DOMAttributes<HTMLElement> = {
  onDragOver: (event) => event.dataTransfer.types.includes(DRAG_TYPE) && event.preventDefault(),
  onDrop: ({ dataTransfer }) =>
    dataTransfer.types.includes(DRAG_TYPE) && take(dataTransfer.getData(DRAG_TYPE)),
};
