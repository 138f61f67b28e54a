import type { Frame } from '../imaging/frame';
import type { RenderOptions } from '../imaging/pipeline';
import type { Appearance } from '../objects/presentation/appearance';
import { inTurn } from '../objects/presentation/area';
import type { DisplayedArea, PresentationState } from '../objects/presentation/state';
import { cameraForArea, FITTED, type Camera } from './transform';
import type { View } from './view';

/** Until the user windows, zooms or pans, a state's own window and displayed area count. */
export const isOwnWindow = ({ voi }: Pick<View, 'voi'>): boolean => voi.kind === 'file' && voi.index === 0;
export const isOwnArea = ({ camera }: View): boolean =>
  camera.zoom === 1 && !camera.basis && !camera.edge && String(camera.centre) === String(FITTED.centre);

export function cameraOf(
  image: Pick<Frame, 'columns' | 'rows'>,
  { rectangle, size, aspectRatio }: DisplayedArea,
): Camera {
  return cameraForArea(
    image,
    [rectangle.left, rectangle.top],
    [rectangle.right, rectangle.bottom],
    size.mode === 'TRUE SIZE'
      ? { mode: 'true', columnSpacing: size.rowSpacing / aspectRatio }
      : size.mode === 'MAGNIFY'
        ? { mode: 'magnify', ratio: size.ratio }
        : { mode: 'fit' },
  );
}

/** What a presentation state changes of a view. `camera` is that of its displayed area. */
export const statedView = (view: View, { spatial, area }: Appearance, camera: Camera): Partial<View> => ({
  ...inTurn(spatial, view),
  aspectRatio: area.aspectRatio,
  ...(isOwnArea(view) && { camera }),
});

/** What a presentation state changes of the options so far. */
export function statedOptions(view: View, { options }: Appearance, soFar: RenderOptions): RenderOptions {
  // The state's LUTs are for stored values, not for differences.
  if (view.subtraction) return { shutter: options.shutter, overlays: options.overlays };
  return { ...options, voi: isOwnWindow(view) ? (options.voi ?? soFar.voi) : soFar.voi };
}

export const describeState = ({ label, omissions }: PresentationState): string =>
  [`State: ${label || 'unnamed'}`, ...omissions].join(' · ');
