import type { DOMAttributes } from 'react';

export const DRAG_TYPE = 'application/x-viewbox-stack';

/** Makes an element stand for a stack, by its id, or for a document, by `documentId`. */
export const dragSource = (id: string): DOMAttributes<HTMLElement> & { draggable: true } => ({
  draggable: true,
  onDragStart: (event) => event.dataTransfer.setData(DRAG_TYPE, id),
});
