import { create } from 'zustand';
import type { Point } from '#app/imaging/drawing';
import type { Markup } from '#app/objects/markup/markup';
import type { Figure } from '#app/view/figures';
import type { Sketch } from './sketch';

/** The part of a markup that is dragged: one of its points, its label, or all of it. */
export type Part = number | 'label' | 'body';

export interface Grip {
  markup: Markup;
  part: Part;
  own: Figure['own'];
  /** Of a held label: where it is drawn, which near an edge is not beside its markup. */
  labelAt?: Point | undefined;
}

/** What the pointer is doing. It reaches the markup store only when it is done, as one step to undo. */
export interface Gesture {
  drawing?:
    | {
        tabId: string;
        draftKey: string;
        imageKey: string;
        image: Markup['image'];
        pet?: Markup['pet'];
        window: Markup['window'];
        /** Of a spine label. */
        text?: string | undefined;
        sketch: Sketch;
      }
    | undefined;
  dragging?: (Grip & { draftKey: string; imageKey: string; from: Point; now: Markup }) | undefined;
  /** A markup's ID. */
  hovered?: string | undefined;
  /** The level of the next spine label, where it is chosen and not counted. */
  level?: string | undefined;
}

export const useGesture = create<Gesture>(() => ({}));

export function endGesture(): void {
  useGesture.setState({ drawing: undefined, dragging: undefined });
}
