import { useMemo } from 'react';
import { useShallow } from 'zustand/react/shallow';
import type { RenderOptions } from '#app/imaging/pipeline';
import { transformOf, type Size } from '#app/view/transform';
import { resolveVoi } from '#app/view/windowing';
import { NO_ADDITIONS, joined } from '#app/volume/additions';
import { shapeOf, type Displayed, type Subject } from './displayed';
import { viewerExtensions } from './extensions';

/** Keeps an object's identity for as long as its members keep theirs. */
function useStable<T>(value: T): T {
  return useShallow((same: T) => same)(value);
}

/** Takes an image through the extensions' hooks. The lists of hooks never change. */
export function useDisplayed(asked: Subject | undefined, size: Size | undefined): Displayed | undefined {
  const adjustments = viewerExtensions.viewHooks.map((hook) => hook(asked));
  const view = useStable(
    asked && adjustments.reduce<Subject['view']>((all, one) => ({ ...all, ...one }), asked.view),
  );
  const subject = useStable(asked && view && { ...asked, view });
  const frame = subject?.frame;
  const choice = view?.voi;
  const voi = useMemo(() => frame && choice && resolveVoi(frame, choice), [frame, choice]);
  const options = useStable(
    viewerExtensions.renderOptionHooks.reduce<RenderOptions>(
      (soFar, hook) => ({ ...soFar, ...hook(subject, soFar) }),
      {
        voi,
        invert: view?.invert,
        // Coloured anatomy would be read as uptake on the PET's colour bar.
        colourMap: view?.fusion ? undefined : view?.colourMap,
      },
    ),
  );
  const added = useStable(viewerExtensions.additionHooks.map((hook) => hook(subject)));
  const additions = useMemo(
    () => (added.length > 0 ? added.reduce((all, one) => joined(all, one)) : NO_ADDITIONS),
    [added],
  );
  const shape = useStable(frame && view && shapeOf(frame, view));
  const camera = view?.camera;
  const transform = useMemo(
    () => shape && camera && size && transformOf(shape, camera, size),
    [shape, camera, size],
  );
  return useStable(subject && transform && size && { ...subject, options, additions, transform, size });
}
