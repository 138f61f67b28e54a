import './states.css';
import { useMemo, type ReactElement } from 'react';
import type { RenderOptions } from '#app/imaging/pipeline';
import { appearanceOf, subjectOf, type Appearance } from '#app/objects/presentation/appearance';
import { inTurn } from '#app/objects/presentation/area';
import type { DisplayedArea, PresentationState } from '#app/objects/presentation/state';
import {
  cameraForArea,
  FITTED,
  useViewer,
  type Camera,
  type Displayed,
  type Subject,
  type View,
} from '../viewer/api';
import { tabState } from '../viewer/store';
import { ShapeCanvas } from './ShapeCanvas';
import { setWith, stateFor, states } from './store';

/** Until the user windows, zooms or pans, a state's own window and displayed area count. */
export const isOwnWindow = ({ voi }: Pick<View, 'voi'>): boolean => voi.kind === 'file' && voi.index === 0;
export const isOwnArea = ({ camera }: View): boolean =>
  camera.zoom === 1 && !camera.basis && !camera.edge && String(camera.centre) === String(FITTED.centre);

function cameraOf(
  image: { columns: number; rows: number },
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

function useApplied(subject: Subject | undefined): { state?: PresentationState; appearance?: Appearance } {
  const stateUid = subject?.view.stateUid;
  const study = useViewer((viewer) =>
    subject && stateUid ? tabState(subject.tabId, viewer).studies[subject.row.uid] : undefined,
  );
  const set = setWith(states.use(study), stateUid);
  const frame = subject?.frame;
  return useMemo(() => {
    const state = frame && stateFor(set, frame);
    return state ? { state, appearance: appearanceOf(state, subjectOf(frame), true) } : {};
  }, [set, frame]);
}

export function useStateView(subject: Subject | undefined): Partial<View> | undefined {
  const { area, spatial } = useApplied(subject).appearance ?? {};
  const frame = subject?.frame;
  const camera = useMemo(() => frame && area && cameraOf(frame, area), [frame, area]);
  if (!subject || !area || !spatial || !camera) return undefined;
  return {
    ...inTurn(spatial, subject.view),
    aspectRatio: area.aspectRatio,
    ...(isOwnArea(subject.view) && { camera }),
  };
}

export function useStateOptions(
  subject: Subject | undefined,
  soFar: RenderOptions,
): RenderOptions | undefined {
  const options = useApplied(subject).appearance?.options;
  // The state's LUTs are for stored values, not for differences.
  if (options && subject?.view.subtraction) return { shutter: options.shutter, overlays: options.overlays };
  return (
    subject &&
    options && { ...options, voi: isOwnWindow(subject.view) ? (options.voi ?? soFar.voi) : soFar.voi }
  );
}

export function StateLayer(displayed: Displayed): ReactElement | undefined {
  const { state, appearance } = useApplied(displayed);
  const bare = useViewer((viewer) => viewer.textHidden);
  if (!state || !appearance) return undefined;
  const { shapes } = appearance;
  const texts = shapes.flatMap((shape) => (shape.kind === 'text' ? shape.text : []));
  return (
    <>
      {shapes.length > 0 && (
        <ShapeCanvas displayed={displayed} shapes={shapes} label={`State annotations: ${texts.join('; ')}`} />
      )}
      <p className="viewport-caption" hidden={bare}>
        {[`State: ${state.label || 'unnamed'}`, ...state.omissions].join(' · ')}
      </p>
    </>
  );
}
