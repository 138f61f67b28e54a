import type { ReactElement } from 'react';
import { inMm, inMm2 } from '#app/analysis/vessel/wording';
import type { Point } from '#app/view/transform';
import { planeAt } from '#app/view/space';
import { isUpright, type Curved, type Sections } from '#app/volume/curved';
import { baseOf } from '../../pixels/stacks';
import { draftKeyOf } from '../../platform/draft-key';
import { useStudies, useViewer, type Displayed } from '../../viewer/api';
import { cellsOfPath, PATH_COLOUR, pathDrafts, seenOnCanvas, type Path } from '../volume';
import { COLOURS, useMeasured, type Measured } from './measured';
import { useStart } from './tool';

type AlongPath = Displayed & { recipe: Curved | Sections };

function alongPathOf(shown: Displayed): AlongPath | undefined {
  const recipe = shown.stack.derived?.recipe;
  return recipe && 'path' in recipe ? { ...shown, recipe } : undefined;
}

/** The path that an image was made along, and what is measured of it. */
function useVessel(shown: AlongPath): { path?: Path | undefined; measured?: Measured | undefined } {
  const study = useStudies(shown.tabId)[shown.row.uid];
  const cell = { ...shown, base: baseOf(shown.stack) };
  const path = pathDrafts
    .use(draftKeyOf(shown.row))
    ?.find((one) => study && cellsOfPath([cell], study, one).length > 0);
  const measured = useMeasured(shown.tabId, study, path);
  return { path, measured: typeof measured === 'object' ? measured : undefined };
}

/** The one that was measured in the very plane on show. A very wide cross-section has other steps. */
const sectionOf = (
  { recipe, index }: AlongPath,
  { calibre }: Measured,
): Measured['calibre']['sections'][number] | undefined =>
  recipe.kind === 'sections' && recipe.spacing === calibre.pitch ? calibre.sections[index] : undefined;

function Lumen(shown: AlongPath): ReactElement | undefined {
  const { recipe, size, transform } = shown;
  const { measured } = useVessel(shown);
  const wanted = useViewer((state) => state.referenceLines);
  if (!measured || !wanted) return undefined;
  const { calibre, found } = measured;
  const outline = sectionOf(shown, measured)?.outline.map((point) => seenOnCanvas(shown, point));
  // The marks stop short of the vessel, so that they hide none of it.
  const ticksAt = (index: number): string => {
    const along = (index * calibre.pitch) / recipe.spacing + 0.5;
    const at = (share: number): Point =>
      transform.toCanvas(isUpright(recipe) ? [share * recipe.width, along] : [along, share * recipe.width]);
    return `M${at(0.1).join()}L${at(0.3).join()}M${at(0.7).join()}L${at(0.9).join()}`;
  };
  return (
    <svg viewBox={`0 0 ${size.width} ${size.height}`} preserveAspectRatio="none" fill="none" aria-hidden>
      {outline && (
        <polygon
          className="lumen"
          points={outline.join(' ')}
          stroke={PATH_COLOUR}
          strokeWidth={devicePixelRatio}
        />
      )}
      {recipe.kind === 'curved' &&
        typeof found === 'object' &&
        (['narrowest', 'reference'] as const).map(
          (mark) =>
            found[mark] !== undefined && (
              <path
                key={mark}
                d={ticksAt(found[mark])}
                stroke={COLOURS[mark]}
                strokeWidth={3 * devicePixelRatio}
              />
            ),
        )}
    </svg>
  );
}

/** The lumen's outline on a cross-section, and on the curved view the places that the stenosis is taken from. */
export function LumenLayer(shown: Displayed): ReactElement | undefined {
  const along = alongPathOf(shown);
  return along && <Lumen {...along} />;
}

function Caption(shown: AlongPath): ReactElement | undefined {
  const { path, measured } = useVessel(shown);
  const diameter = measured && sectionOf(shown, measured)?.diameter;
  const figures =
    diameter !== undefined && (diameter > 0 ? `${inMm(diameter)}, ${inMm2(diameter)}` : 'no lumen');
  return (
    path && (
      <>
        <div>{path.name}</div>
        {figures && <div>{figures}</div>}
      </>
    )
  );
}

export function SectionCaption(shown: Displayed): ReactElement | undefined {
  const along = alongPathOf(shown);
  return along && <Caption {...along} />;
}

/** The first click, until the second. */
export function StartLayer(shown: Displayed): ReactElement | undefined {
  const { tabId, stack, size } = shown;
  const start = useStart((state) => state.start);
  const isPlaced = stack.derived?.recipe.kind === 'rendering' || planeAt(shown);
  if (start?.tabId !== tabId || start.stackId !== baseOf(stack).id || !isPlaced) return undefined;
  const [cx, cy] = seenOnCanvas(shown, start.point);
  return (
    <svg viewBox={`0 0 ${size.width} ${size.height}`} preserveAspectRatio="none" fill="none" aria-hidden>
      <circle
        cx={cx}
        cy={cy}
        r={5 * devicePixelRatio}
        stroke={PATH_COLOUR}
        strokeWidth={2 * devicePixelRatio}
      />
    </svg>
  );
}
