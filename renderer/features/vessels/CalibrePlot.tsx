import { useLayoutEffect, useRef, type KeyboardEvent, type PointerEvent, type ReactElement } from 'react';
import { areaOf } from '#app/analysis/vessel/calibre';
import type { Marks } from '#app/analysis/vessel/stenosis';
import { inMm } from '#app/analysis/vessel/wording';
import { PATH_COLOUR } from '../volume';
import { COLOURS, type Measured } from './measured';

const [WIDTH, HEIGHT] = [240, 112];
const [LEFT, RIGHT, TOP, BOTTOM] = [20, WIDTH - 28, 16, HEIGHT - 14];
const KEYS: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1, PageDown: -10, PageUp: 10 };

interface Props extends Measured {
  /** The section on show. */
  index: number;
  onGo(index: number): void;
  onMark(mark: keyof Marks, index: number): void;
}

/** Diameter along the vessel. Area follows from it, so one line serves both, with a scale on either side. */
export function CalibrePlot({ calibre, found, index, onGo, onMark }: Props): ReactElement {
  const { sections, pitch, length } = calibre;
  const held = useRef<keyof Marks>(undefined);
  const plot = useRef<SVGSVGElement>(null);
  // The figures come after the panel has been brought into sight, and make it longer.
  useLayoutEffect(() => void plot.current?.closest('li')?.scrollIntoView({ block: 'nearest' }), []);
  const last = sections.length - 1;
  const widest = Math.max(...sections.map(({ diameter }) => diameter || 0));
  const step = [1, 2, 3, 5, 10, 20, 50].find((one) => 4 * one >= 1.05 * widest)!;
  const levels = Array.from({ length: Math.ceil((1.05 * widest) / step) + 1 }, (_, i) => i * step);
  const x = (i: number): number => LEFT + (i / last) * (RIGHT - LEFT);
  const y = (diameter: number): number => BOTTOM - Math.min(1, diameter / levels.at(-1)!) * (BOTTOM - TOP);
  const line = sections.map(({ diameter }, i) =>
    diameter > 0
      ? `${sections[i - 1]?.diameter ? 'L' : 'M'}${x(i).toFixed(1)},${y(diameter).toFixed(1)}`
      : '',
  );
  const within = (i: number): number => Math.max(0, Math.min(last, Math.round(i)));
  const follow = ({ currentTarget, clientX }: PointerEvent): void => {
    const { left, width } = currentTarget.getBoundingClientRect();
    const to = within(((((clientX - left) / width) * WIDTH - LEFT) / (RIGHT - LEFT)) * last);
    onGo(to);
    if (held.current && sections[to]!.diameter > 0) onMark(held.current, to);
  };
  const press = (event: PointerEvent<SVGSVGElement>): void => {
    held.current = (event.target as SVGElement).dataset.mark as keyof Marks | undefined;
    event.currentTarget.setPointerCapture(event.pointerId);
    if (held.current && typeof found === 'object') onGo(found[held.current]!);
    else follow(event);
  };
  const stepByKey = (event: KeyboardEvent): void => {
    if (!(event.key in KEYS)) return;
    event.preventDefault();
    event.stopPropagation();
    onGo(within(index + KEYS[event.key]!));
  };
  return (
    <svg
      ref={plot}
      className="calibre-plot"
      viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
      role="slider"
      tabIndex={0}
      aria-label="Diameter and area along the vessel"
      aria-valuemin={0}
      aria-valuemax={last}
      aria-valuenow={index}
      aria-valuetext={inMm(index * pitch)}
      onPointerDown={press}
      onPointerMove={(event) => event.currentTarget.hasPointerCapture(event.pointerId) && follow(event)}
      onKeyDown={stepByKey}
    >
      <text x={2} y={9}>
        mm
      </text>
      <text x={WIDTH - 2} y={9} textAnchor="end">
        mm²
      </text>
      {levels.map((level) => (
        <g key={level}>
          <path className="level" d={`M${LEFT},${y(level)}H${RIGHT}`} />
          <text x={LEFT - 4} y={y(level) + 3} textAnchor="end">
            {level}
          </text>
          <text x={RIGHT + 4} y={y(level) + 3}>
            {areaOf(level).toFixed(0)}
          </text>
        </g>
      ))}
      <text x={LEFT} y={HEIGHT - 2}>
        0
      </text>
      <text x={RIGHT} y={HEIGHT - 2} textAnchor="end">{`${length.toFixed(0)} mm`}</text>
      {typeof found === 'object' && (
        <path
          d={`M${LEFT},${y(found.reference === undefined ? found.trend[0] : found.healthy)}L${RIGHT},${y(found.reference === undefined ? found.trend[1] : found.healthy)}`}
          stroke={COLOURS.reference}
          strokeDasharray={3}
        />
      )}
      <path className="diameter" d={line.join('')} />
      <path d={`M${x(index)},${TOP - 4}V${BOTTOM}`} stroke={PATH_COLOUR} />
      {typeof found === 'object' &&
        (['reference', 'narrowest'] as const).map((mark) => {
          const at = found[mark];
          return (
            at !== undefined && (
              <circle
                key={mark}
                data-mark={mark}
                cx={x(at)}
                cy={y(sections[at]!.diameter)}
                r={4}
                fill={COLOURS[mark]}
              />
            )
          );
        })}
    </svg>
  );
}
