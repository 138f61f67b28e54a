import type { DOMAttributes, DragEvent } from 'react';
import { DRAG_TYPE } from '../ui/drag-source';
import { showDocument, showStack } from './showing';
import { tabState, type ViewportId } from './store';

export const documentId = (studyUid: string, uid: string): string => `${studyUid} ${uid}`;

/** Only the tab's own studies are looked through, so nothing from another patient's window can land here. */
function take(target: ViewportId, event: DragEvent): void {
  const id = event.dataTransfer.getData(DRAG_TYPE);
  for (const { row, stacks, others } of Object.values(tabState(target.tabId).studies)) {
    for (const stack of stacks) if (stack.id === id) showStack(target, row.uid, stack);
    for (const { uid } of others.flatMap(({ instances }) => instances))
      if (documentId(row.uid, uid) === id) showDocument(target.tabId, row.uid, uid, target.cell);
  }
}

export const dropTarget = (target: ViewportId): DOMAttributes<HTMLElement> => ({
  onDragOver: (event) => event.dataTransfer.types.includes(DRAG_TYPE) && event.preventDefault(),
  onDrop: (event) => take(target, event),
});
