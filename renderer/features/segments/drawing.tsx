import { useMemo, type ReactElement } from 'react';
import { solidOfMask, type Mask } from '#app/analysis/segment/mask';
import { cutAt } from '#app/view/pet';
import { NO_ADDITIONS, partAdditions, type Additions } from '#app/volume/additions';
import type { Layout } from '#app/volume/layout';
import { drawParts } from '#app/volume/overlays/overlays';
import type { Solid } from '#app/volume/overlays/solid';
import { baseOf } from '../../pixels/stacks';
import { draftKeyOf } from '../../platform/draft-key';
import { slotOf, type Displayed, type Subject } from '../../viewer/displayed';
import { tabState, useViewer } from '../../viewer/store';
import { placedParts } from './parts';
import { partDrafts, useSegments } from './store';
import { useGuide } from './tool';

const solids = new WeakMap<Mask, Solid | undefined>();

function solidOf(mask: Mask, layout: Layout): Solid | undefined {
  if (!solids.has(mask)) solids.set(mask, solidOfMask(mask, layout));
  return solids.get(mask);
}

/** The study's parts on every image of their frame of reference. */
export function usePartAdditions(subject: Subject | undefined): Additions {
  const { tabId = '', row, stack, index = 0 } = subject ?? {};
  const study = useViewer((state) => row && tabState(tabId, state).studies[row.uid]);
  const parts = partDrafts.use(draftKeyOf(row));
  const live = useSegments((state) =>
    subject && state.live?.slot === slotOf(subject) ? state.live : undefined,
  );
  return useMemo(() => {
    const cut = study && stack && (parts?.length || live) ? cutAt({ stack, index }) : undefined;
    if (!study || !stack || !cut) return NO_ADDITIONS;
    const kept = placedParts(study, parts ?? []).filter(
      ({ part }) => !part.hidden && part.id !== live?.part.id,
    );
    // A series that states no frame of reference is in its own.
    const own = cut.frameOfReference ?? baseOf(stack).id;
    const drawn = [...kept, ...(live ? [live] : [])].map(({ part, layout, mask, stack }, number) => ({
      ...{ number, name: part.name, colour: part.colour, kind: 'structures' as const },
      ...{ frameOfReference: layout.frameOfReference ?? stack.id, solid: solidOf(mask, layout) },
    }));
    const additions = partAdditions(drawParts({ ...cut, frameOfReference: own }, drawn));
    return additions.tints.length > 0 ? additions : NO_ADDITIONS;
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
