import type { ClickAction, DragAction, WheelAction } from './mouse';

export const dragLabels: Record<DragAction, string> = {
  tool: 'Active tool',
  window: 'Window',
  pan: 'Pan',
  zoom: 'Zoom',
  scroll: 'Scroll',
  magnify: 'Magnifier',
  cursor: '3D cursor',
  none: 'Nothing',
};

export const wheelLabels: Record<WheelAction, string> = { scroll: 'Scroll', zoom: 'Zoom', none: 'Nothing' };

export const clickLabels: Record<ClickAction, string> = {
  menu: 'Menu',
  fill: 'Fill the window',
  fit: 'Fit the image',
  reset: 'Reset',
  cine: 'Play or pause',
  none: 'Nothing',
};
