import { create } from 'zustand';
import type { Frame } from '#app/imaging/frame';
import type { RenderOptions } from '#app/imaging/pipeline';
import type { ViewerImage, ViewerStack } from '#app/view/stack';
import type { StudyRow } from '#app/view/study-row';
import type { Size, Transform } from '#app/view/transform';
import type { Additions } from '#app/volume/additions';
import type { ViewportId } from './store';
import type { View } from './view';

export { shapeOf } from '#app/view/view';

/** An image that is on the screen. While the next one loads, this stays the last one. */
export interface Subject extends ViewportId {
  /** The image's own study, which may be a prior. */
  row: StudyRow;
  stack: ViewerStack;
  index: number;
  image: ViewerImage;
  frame: Frame;
  view: View;
}

/** The same with how it is drawn. Pixels, text, layers and tools all work from it, so they cannot disagree. */
export interface Displayed extends Subject {
  options: RenderOptions;
  additions: Additions;
  transform: Transform;
  /** Of the canvas, in device pixels. */
  size: Size;
}

export const slotOf = ({ tabId, cell }: ViewportId): string => `${tabId} ${cell}`;

/** What each viewport's chosen tile now shows, and its element, by `slotOf`. */
export const onScreen = new Map<string, { displayed: Displayed; element: HTMLElement }>();

/** How many images of each viewport, by `slotOf`, still wait for what their view adds. */
export const useAwaited = create<Record<string, number>>(() => ({}));
