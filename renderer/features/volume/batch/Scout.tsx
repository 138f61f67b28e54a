import { useEffect, useMemo, useRef, useState, type PointerEvent, type ReactElement } from 'react';
import { messageOf } from '#app/base/errors';
import { columnDirection, nearestPlane, rowDirection } from '#app/imaging/geometry';
import { renderFrame } from '#app/imaging/pipeline';
import { planeOf, referenceLine, toPatient } from '#app/imaging/planes';
import type { Point } from '#app/view/transform';
import { resolveVoi } from '#app/view/windowing';
import { centreOf } from '#app/volume/layout';
import { orientationAcross, placementAt, planeNear, planesThrough, type Planes } from '#app/volume/planes';
import { drawImage } from '../../../pixels/drawing/draw';
import { volumes } from '../../../pixels/frames';
import { fillRgba } from '../../../pixels/rgba';
import { requireLayout } from '../../../pixels/stacks';
import { Select } from '../../../ui/components/Select';
import type { VolumeCell } from '../cells';
import { crosshairOf } from '../mpr/planes';
import { countOf, type BatchChoices } from './save';

/** More lines than this would hide the scout, so only some are drawn. */
const MOST_LINES = 40;
/** In CSS pixels. */
const REACH = 12;
const HEIGHT = 260;
const WIDTH = 410;

type Range = Pick<BatchChoices, 'from' | 'to'>;

interface Props {
  cell: VolumeCell;
  recipe: Planes;
  choices: BatchChoices;
  onChange: ((range: Range) => void) | undefined;
}

/** The two planes at right angles to a batch, through its crosshair. The one that shows more of the body is first. */
function scoutsFor(cell: VolumeCell, recipe: Planes): { recipe: Planes; index: number }[] {
  const layout = requireLayout(cell.base);
  const crosshair = crosshairOf(cell);
  const through = crosshair?.crossing.length ? crosshair.point : centreOf(layout);
  return [columnDirection, rowDirection]
    .map((axis) =>
      planesThrough(recipe.volume, layout, orientationAcross(axis(recipe.orientation)), { through }),
    )
    .sort(
      (a, b) =>
        Number(nearestPlane(a.orientation) === 'Axial') - Number(nearestPlane(b.orientation) === 'Axial'),
    )
    .map((scout) => ({ recipe: scout, index: planeNear(scout, through) }));
}

/** A batch's slices as lines on a crossing plane. Either end can be dragged, or all of it from between them. */
export function Scout({ cell, recipe, choices, onChange }: Props): ReactElement {
  const scouts = useMemo(() => scoutsFor(cell, recipe), [cell, recipe]);
  const [chosen, setChosen] = useState(0);
  const [problem, setProblem] = useState('');
  const canvas = useRef<HTMLCanvasElement>(null);
  const held = useRef<{ part: keyof Range | 'both'; at: number } & Range>(undefined);
  const scout = scouts[chosen]!;
  useEffect(() => {
    let live = true;
    const draw = async (): Promise<void> => {
      const volume = await volumes.want(cell.base, cell.tabId).done;
      const frame = await drawImage(volume, scout.recipe, scout.index, 1, { canWait: true });
      const picture = renderFrame(frame, { voi: resolveVoi(frame, cell.view.voi), invert: cell.view.invert });
      const data = new ImageData(picture.columns, picture.rows);
      fillRgba(picture, data);
      if (live) canvas.current?.getContext('2d')!.putImageData(data, 0, 0);
    };
    draw().catch((error: unknown) => live && setProblem(`The scout cannot be drawn. ${messageOf(error)}`));
    return () => void (live = false);
  }, [cell, scout]);

  const plane = planeOf(placementAt(scout.recipe, scout.index))!;
  const zoom = Math.min(WIDTH / plane.columns, HEIGHT / plane.rows);
  const lineAt = (image: number): string | undefined => {
    const line = referenceLine(plane, planeOf(placementAt(recipe, image - 1))!);
    return line && `M${line.map(([x, y]) => `${x * zoom} ${y * zoom}`).join('L')}`;
  };
  const { from, to, every } = choices;
  const total = countOf(recipe, choices);
  const pace = (every / Math.abs(recipe.step)) * Math.sign(to - from);
  const stride = Math.ceil(total / MOST_LINES);
  const drawn = Number.isFinite(total) && total > 0 ? Math.ceil(total / stride) : 0;
  const slices = Array.from({ length: drawn }, (_, i) => lineAt(from + i * stride * pace) ?? '');

  const imageUnder = ({ clientX, clientY, currentTarget }: PointerEvent): number => {
    const { left, top } = currentTarget.getBoundingClientRect();
    const at: Point = [(clientX - left) / zoom, (clientY - top) / zoom];
    return planeNear(recipe, toPatient(plane, at)) + 1;
  };
  const move = (event: PointerEvent): void => {
    if (!held.current) return;
    const { part, at, from, to } = held.current;
    const now = imageUnder(event);
    const by = Math.max(1 - Math.min(from, to), Math.min(recipe.count - Math.max(from, to), now - at));
    onChange?.(part === 'both' ? { from: from + by, to: to + by } : { from, to, [part]: now });
  };
  const press = (event: PointerEvent): void => {
    if (event.button !== 0) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    const at = imageUnder(event);
    const range = { from: from || 1, to: to || recipe.count };
    const nearer = Math.abs(at - range.from) <= Math.abs(at - range.to) ? 'from' : 'to';
    const distance = (Math.abs((at - range[nearer]) * recipe.step) / scout.recipe.spacing) * zoom;
    const isBetween = (at - range.from) * (at - range.to) < 0 && distance > REACH;
    held.current = { ...range, at, part: isBetween ? 'both' : nearer };
    move(event);
  };

  return (
    <div className="wide batch-scout">
      <div className="batch-scout-picture">
        <div style={{ width: plane.columns * zoom, height: plane.rows * zoom }}>
          <canvas key={chosen} ref={canvas} width={plane.columns} height={plane.rows} />
          <svg
            role="img"
            aria-label="Scout"
            onPointerDown={press}
            onPointerMove={move}
            onLostPointerCapture={() => (held.current = undefined)}
          >
            <path className="batch-slices" d={slices.join('')} />
            {[from, to].map(
              (image, i) =>
                image >= 1 &&
                image <= recipe.count && (
                  <g key={i} className="batch-end">
                    <path d={lineAt(image)} />
                    <path d={lineAt(image)} />
                  </g>
                ),
            )}
          </svg>
        </div>
      </div>
      <span className={problem ? 'problem' : 'muted'}>
        {problem || `Drag an end, or the range.${stride > 1 ? ` 1 line per ${stride} slices.` : ''}`}
      </span>
      <Select
        aria-label="Plane of the scout"
        value={chosen}
        options={scouts.map((one, i) => [i, nearestPlane(one.recipe.orientation)])}
        onChange={setChosen}
      />
    </div>
  );
}
