import { useMemo, type ReactElement } from 'react';
import { ownAdditions } from '#app/view/own-parts';
import { NO_ADDITIONS, type Additions } from '#app/volume/additions';
import { draftKeyOf } from '../../platform/draft-key';
import { slotOf, type Displayed, type Subject } from '../../viewer/displayed';
import type { PartSource } from '../../viewer/extensions';
import { tabState, useViewer } from '../../viewer/store';
import { placedParts } from './parts';
import { partDrafts, useSegments } from './store';
import { useGuide } from './tool';

export const partSource: PartSource = {
  useParts: function useParts(row) {
    const parts = partDrafts.use(draftKeyOf(row));
    return useMemo(() => parts?.filter(({ hidden }) => !hidden) ?? [], [parts]);
  },
  read: async (row) => (await partDrafts.get(draftKeyOf(row)))?.filter(({ hidden }) => !hidden) ?? [],
};

/** The study's parts on every image of their frame of reference. */
export function usePartAdditions(subject: Subject | undefined): Additions {
  const { tabId = '', row, stack, index = 0 } = subject ?? {};
  const study = useViewer((state) => row && tabState(tabId, state).studies[row.uid]);
  const parts = partDrafts.use(draftKeyOf(row));
  const live = useSegments((state) =>
    subject && state.live?.slot === slotOf(subject) ? state.live : undefined,
  );
  return useMemo(() => {
    if (!study || !stack) return NO_ADDITIONS;
    const kept = placedParts(study, parts ?? []).filter(
      ({ part }) => !part.hidden && part.id !== live?.part.id,
    );
    return ownAdditions({ stack, index }, [...kept, ...(live ? [live] : [])]);
  }, [study, stack, index, parts, live]);
}

/** The brush, the ball that bounds a lesion, or the scissors' outline. */
export function GuideLayer(shown: Displayed): ReactElement | undefined {
  const guide = useGuide((state) => (state.guide?.slot === slotOf(shown) ? state.guide : undefined));
  const { transform, size, frame } = shown;
  if (!guide) return undefined;
  const points = guide.points.map(transform.toCanvas);
  const radius = ((guide.radius ?? 0) * transform.scale[0]) / (frame.scale?.columnSpacing ?? Infinity);
  return (
    <svg viewBox={`0 0 ${size.width} ${size.height}`} preserveAspectRatio="none" fill="none" aria-hidden>
      {['#000', '#fff'].map((stroke, i) => (
        <g key={stroke} stroke={stroke} strokeWidth={(3 - 2 * i) * devicePixelRatio}>
          {guide.radius === undefined ? (
            <polygon points={points.join(' ')} />
          ) : (
            <circle cx={points[0]![0]} cy={points[0]![1]} r={radius} />
          )}
        </g>
      ))}
    </svg>
  );
}
