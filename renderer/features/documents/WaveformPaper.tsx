import './waveform.css';
import { memo, useId, useState, type PointerEvent, type ReactElement } from 'react';
import type { Point } from '#app/imaging/drawing';
import {
  describeCalliper,
  endAt,
  placeCalliper,
  stripAt,
  type Calliper,
} from '#app/objects/waveform/callipers';
import type { Sheet, Strip } from '#app/objects/waveform/paper';

// In millimetres of paper.
const REACH = 1.5;
const LEAST_DRAG = 0.5;
const LEG = 3;
const LINE = 4;
const LETTER = 1.9;

const pathOf = (runs: readonly (readonly Point[])[]): string =>
  runs
    .flatMap((run) => run.map(([x, y], i) => `${i === 0 ? 'M' : 'L'}${x.toFixed(2)} ${y.toFixed(2)}`))
    .join('');

const Traces = memo(function Traces({ sheet: { width, height, strips } }: { sheet: Sheet }): ReactElement {
  const grid = useId();
  return (
    <>
      <pattern id={grid} width={5} height={5} patternUnits="userSpaceOnUse">
        <path className="paper-fine" d="M1 0V5M2 0V5M3 0V5M4 0V5M0 1H5M0 2H5M0 3H5M0 4H5" />
        <path className="paper-bold" d="M0 0H5V5H0Z" />
      </pattern>
      <rect width={width} height={height} fill={`url(#${grid})`} />
      {strips.map(({ label, left, baseline, pulse, runs }, i) => (
        <g key={i}>
          <path className="paper-pulse" d={pathOf([pulse])} />
          {strips[i - 1]?.baseline === baseline && (
            <path className="paper-change" d={`M${left} ${baseline - 4}v8`} />
          )}
          <text x={left + 0.5} y={baseline - 6}>
            {label}
          </text>
          <path className="paper-trace" d={pathOf(runs)} />
        </g>
      ))}
    </>
  );
});

interface Placed {
  calliper: Calliper;
  strip: Strip;
  points: Point[];
}

/** Each reading stands under its calliper, a line lower for each that is in its way. */
function Callipers({ placed, sheet }: { placed: Placed[]; sheet: Sheet }): ReactElement[] {
  const taken: { x: number; y: number; half: number }[] = [];
  return placed.map(({ calliper, strip, points }) => {
    const [[x1, y1], [x2, y2]] = points as [Point, Point];
    const text = describeCalliper(calliper, strip.isVoltage);
    const half = (text.length * LETTER) / 2;
    const bar = Math.max(y1, y2, strip.baseline + 2) + LEG;
    const x = Math.max(half, Math.min(sheet.width - half, (x1 + x2) / 2));
    let y = Math.min(bar + LINE, sheet.height - 1);
    const way = y + LINE < sheet.height ? LINE : -LINE;
    while (taken.some((one) => Math.abs(one.x - x) < one.half + half && Math.abs(one.y - y) < LINE)) y += way;
    taken.push({ x, y, half });
    return (
      <g key={calliper.id} className="paper-calliper">
        <path d={`M${x1} ${y1 - LEG}V${bar}H${x2}V${y2 - LEG}M${x1 - 1} ${y1}h2M${x2 - 1} ${y2}h2`} />
        {points.map(([cx, cy], i) => (
          <circle key={i} cx={cx} cy={cy} r={REACH} />
        ))}
        <text x={x} y={y}>
          {text}
        </text>
      </g>
    );
  });
}

interface Props {
  sheet: Sheet;
  zoom: number;
  callipers: readonly Calliper[];
  onChange(callipers: Calliper[]): void;
}

/** One unit is a millimetre of paper, for the grid and the traces alike. */
export function WaveformPaper({ sheet, zoom, callipers, onChange }: Props): ReactElement {
  const [held, setHeld] = useState<{ calliper: Calliper; strip: Strip; end: number }>();
  const others = callipers.filter(({ id }) => id !== held?.calliper.id);
  const placed = [...others, ...(held ? [held.calliper] : [])].flatMap((calliper) => {
    const place = placeCalliper(sheet, calliper);
    return place ? [{ calliper, ...place }] : [];
  });

  const pointOf = ({ clientX, clientY, currentTarget }: PointerEvent<SVGSVGElement>): Point => {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(currentTarget.getScreenCTM()!.inverse());
    return [x, Math.max(0, Math.min(sheet.height, y))];
  };
  const press = (event: PointerEvent<SVGSVGElement>): void => {
    if (event.button !== 0) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    const at = pointOf(event);
    for (const { calliper, strip, points } of event.shiftKey ? [] : placed.toReversed()) {
      const end = points.findIndex(([x, y]) => Math.hypot(x - at[0], y - at[1]) <= REACH);
      if (end >= 0) return setHeld({ calliper, strip, end });
    }
    const strip = stripAt(sheet, at);
    const start = endAt(sheet, strip, at);
    const { channel, isRhythm: onRhythm } = strip;
    setHeld({
      calliper: { id: crypto.randomUUID(), channel, onRhythm, ends: [start, start] },
      strip,
      end: 1,
    });
  };
  const moved = (event: PointerEvent<SVGSVGElement>): Calliper => {
    const { calliper, strip, end } = held!;
    return {
      ...calliper,
      ends: calliper.ends.with(end, endAt(sheet, strip, pointOf(event))) as Calliper['ends'],
    };
  };
  const release = (): void => {
    if (!held) return;
    const [from, to] = held.calliper.ends;
    const length = Math.hypot((to[0] - from[0]) * sheet.speed, (to[1] - from[1]) * sheet.gain);
    if (length >= LEAST_DRAG) onChange([...others, held.calliper]);
    else if (others.length < callipers.length) onChange(others);
    setHeld(undefined);
  };

  return (
    <svg
      className="paper"
      role="img"
      aria-label={[
        'Waveforms',
        ...placed.map(
          ({ calliper, strip }) => `${strip.label}: ${describeCalliper(calliper, strip.isVoltage)}`,
        ),
      ].join('; ')}
      viewBox={`0 0 ${sheet.width} ${sheet.height}`}
      style={{ width: `${sheet.width * zoom}mm` }}
      onPointerDown={press}
      onPointerMove={(event) => held && setHeld({ ...held, calliper: moved(event) })}
      onPointerUp={release}
      onLostPointerCapture={() => setHeld(undefined)}
    >
      <Traces sheet={sheet} />
      <Callipers placed={placed} sheet={sheet} />
    </svg>
  );
}
