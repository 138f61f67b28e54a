import { useMemo, type ReactElement } from 'react';
import type { RenderOptions } from '#app/imaging/pipeline';
import { appearanceOf, subjectOf, type Appearance } from '#app/objects/presentation/appearance';
import type { PresentationState } from '#app/objects/presentation/state';
import { cameraOf, describeState, statedOptions, statedView } from '#app/view/stated';
import { useViewer, type Displayed, type Subject, type View } from '../../viewer/api';
import { ShapeCanvas } from '../../viewer/ShapeCanvas';
import { tabState } from '../../viewer/store';
import { setWith, stateFor, states } from './store';

export { isOwnArea, isOwnWindow } from '#app/view/stated';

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
  const { appearance } = useApplied(subject);
  const frame = subject?.frame;
  const camera = useMemo(() => frame && appearance && cameraOf(frame, appearance.area), [frame, appearance]);
  return subject && appearance && camera && statedView(subject.view, appearance, camera);
}

export function useStateOptions(
  subject: Subject | undefined,
  soFar: RenderOptions,
): RenderOptions | undefined {
  const { appearance } = useApplied(subject);
  return subject && appearance && statedOptions(subject.view, appearance, soFar);
}

export function StateLayer(displayed: Displayed): ReactElement | false {
  const shapes = useApplied(displayed).appearance?.shapes ?? [];
  const texts = shapes.flatMap((shape) => (shape.kind === 'text' ? shape.text : []));
  return (
    shapes.length > 0 && (
      <ShapeCanvas displayed={displayed} shapes={shapes} label={`State annotations: ${texts.join('; ')}`} />
    )
  );
}

export function StateCaption(displayed: Displayed): ReactElement | undefined {
  const { state } = useApplied(displayed);
  return (
    state && (
      <div className={state.omissions.length > 0 ? 'notice' : 'caption state'}>{describeState(state)}</div>
    )
  );
}
