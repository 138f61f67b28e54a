import { create } from 'zustand';

/** `tool` is whichever tool is chosen. */
export type DragAction = 'tool' | 'window' | 'pan' | 'zoom' | 'scroll' | 'magnify' | 'cursor' | 'none';

export type WheelAction = 'scroll' | 'zoom' | 'none';

/** All but `menu` and `none` are names of commands. */
export type ClickAction = 'menu' | 'fill' | 'fit' | 'reset' | 'cine' | 'none';

export interface MouseBindings {
  left: DragAction;
  middle: DragAction;
  right: DragAction;
  wheel: WheelAction;
  ctrlWheel: WheelAction;
  /** A press that does not move. */
  rightClick: ClickAction;
  doubleClick: ClickAction;
}

const DEFAULT_MOUSE: MouseBindings = {
  left: 'tool',
  middle: 'pan',
  right: 'zoom',
  wheel: 'scroll',
  ctrlWheel: 'zoom',
  rightClick: 'menu',
  doubleClick: 'fill',
};

/** The one table that gestures read, at each press and each turn of the wheel. */
export const useMouse = create<MouseBindings>(() => DEFAULT_MOUSE);
