import type { ReactElement } from 'react';
import { minus } from '#app/imaging/planes';
import { markupsOn } from '#app/objects/markup/drawn';
import type { Markup } from '#app/objects/markup/markup';
import { isLevel, LEVELS, nextLevel } from '#app/objects/markup/spine';
import { vertebraeIn } from '#app/view/sightings';
import { pointIn, sliceAt } from '#app/view/slices';
import { draftKeyOf } from '../../platform/draft-key';
import { Button } from '../../ui/components/Button';
import { Select } from '../../ui/components/Select';
import { setTool, studiesOf, useActiveViewport, useViewer } from '../../viewer/api';
import type { PointerAt, TabProps } from '../../viewer/extensions';
import { useGesture } from './gesture';
import { markupsOf, useMarkups } from './store';

const FIRST_LEVEL = 'L5';

const levelsAmong = (markups: readonly Markup[]): Markup[] =>
  markups.filter(({ kind, text }) => kind === 'spine' && isLevel(text));

/** The labels that a point can be counted from. On a radiograph, the head is at the top of the screen. */
function labelsAround(
  at: PointerAt,
  labels: Markup[],
): { level: string; distance: number; isBelow: boolean }[] {
  const slice = sliceAt(at);
  if (slice)
    return vertebraeIn(studiesOf(at.tabId)[at.row.uid]!, labels, slice.space).map(({ markup, point }) => {
      const way = minus(pointIn(slice, at.point), point);
      return { level: markup.text!, distance: Math.hypot(...way), isBelow: way[2] > 0 };
    });
  return markupsOn(labels, at.image).map(({ text, points }) => {
    const [x, y] = at.transform.toCanvas([...points[0]!]);
    const [dx, dy] = [at.canvasPoint[0] - x, at.canvasPoint[1] - y];
    return { level: text!, distance: Math.hypot(dx, dy), isBelow: dy < 0 };
  });
}

/** The level that a click gives: the chosen one, else the next from the nearest label. */
export function levelAt(
  at: PointerAt,
): { level: string; refusal?: never } | { level?: never; refusal: string } {
  const labels = levelsAmong(markupsOf(draftKeyOf(at.row)));
  const around = labelsAround(at, labels).sort((a, b) => a.distance - b.distance);
  const chosen = useGesture.getState().level ?? (labels.length === 0 ? FIRST_LEVEL : undefined);
  const [nearest] = around;
  if (!chosen && !nearest) return { refusal: 'No label here can be counted from. Choose the level first.' };
  const level = chosen ?? nextLevel(nearest!.level, nearest!.isBelow);
  if (!level) return { refusal: `No level lies beyond ${nearest!.level}.` };
  return around.some((one) => one.level === level)
    ? { refusal: `${level} is already labelled. Drag or delete that label.` }
    : { level };
}

function Controls({ tabId }: TabProps): ReactElement {
  const canCount = levelsAmong(useMarkups(draftKeyOf(useActiveViewport(tabId)?.study.row))).length > 0;
  const level = useGesture((state) => state.level);
  return (
    <div className="viewer-toolbar spine-bar" role="toolbar" aria-label="Spine labels">
      <label>
        Next label
        <Select
          value={level ?? (canCount ? '' : FIRST_LEVEL)}
          options={LEVELS}
          none={canCount ? 'Count on' : undefined}
          onChange={(chosen) => useGesture.setState({ level: chosen || undefined })}
        />
      </label>
      <span className="muted ellipsis spacer">
        {canCount && !level
          ? 'Click the middle of the next vertebra, above or below.'
          : 'Click the middle of that vertebra.'}
      </span>
      <Button variant="quiet" onClick={() => setTool('window')}>
        Done
      </Button>
    </div>
  );
}

export function SpineBar({ tabId }: TabProps): ReactElement | false {
  return useViewer((state) => state.tool === 'spine') && <Controls tabId={tabId} />;
}
