import { create } from 'zustand';

/** `tool` is whichever tool is chosen. */
const dragActions = ['tool', 'window', 'pan', 'zoom', 'scroll', 'magnify', 'cursor', 'none'] as const;
export type DragAction = (typeof dragActions)[number];

const wheelActions = ['scroll', 'zoom', 'none'] as const;
export type WheelAction = (typeof wheelActions)[number];

export interface MouseBindings {
  left: DragAction;
  middle: DragAction;
  /** A right click that does not move always opens the menu. */
  right: DragAction;
  wheel: WheelAction;
  ctrlWheel: WheelAction;
}

const DEFAULT_MOUSE: MouseBindings = {
  left: 'tool',
  middle: 'pan',
  right: 'zoom',
  wheel: 'scroll',
  ctrlWheel: 'zoom',
};

/** The one table that gestures read, at each press and each turn of the wheel. */
export const useMouse = create<MouseBindings>(() => DEFAULT_MOUSE);
