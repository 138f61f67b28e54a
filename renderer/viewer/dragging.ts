import type { DOMAttributes, DragEvent } from 'react';
import { showDocument, showStack, tabState, type ViewportId } from './store';

export const DRAG_TYPE = 'application/x-viewbox-stack';

/** Makes an element stand for a stack, by its id, or for a document, by `documentId`. */
export const dragSource = (id: string): DOMAttributes<HTMLElement> & { draggable: true } => ({
  draggable: true,
  onDragStart: (event) => event.dataTransfer.setData(DRAG_TYPE, id),
});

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
