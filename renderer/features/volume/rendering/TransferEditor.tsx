import { Plus, Trash2 } from 'lucide-react';
import { useId, useMemo, useState, type MouseEvent, type PointerEvent, type ReactElement } from 'react';
import { histogramOf } from '#app/volume/rendering/histogram';
import { absoluteValue, MAX_STOPS, type Stop, type Transfer } from '#app/volume/rendering/transfer';
import type { Volume } from '#app/volume/volume';
import { clamp } from '#app/view/transform';
import { IconButton } from '../../../ui/components/Button';
import { NumberField } from '../NumberField';

const [WIDTH, HEIGHT, BINS] = [240, 100, 80];

interface Props {
  transfer: Transfer;
  /** Once it is built. */
  volume: Volume | undefined;
  onChange(transfer: Transfer): void;
}

/** Opacity over the values, on their histogram. The scale is a square root, since small opacities matter most. */
export function TransferEditor({ transfer, volume, onChange }: Props): ReactElement {
  const { stops, relative } = transfer;
  const [wanted, setChosen] = useState(0);
  const chosen = Math.min(wanted, stops.length - 1);
  const stop = stops[chosen]!;
  const gradient = useId();
  const min = Math.min(relative ? 0 : -1000, stops[0]!.value);
  const max = Math.max(relative ? 120 : 1500, stops.at(-1)!.value);
  const [from, to] = [min, max].map((value) => volume && absoluteValue(transfer, volume, value));
  const bars = useMemo(() => {
    const counts = volume ? histogramOf(volume, { min: from!, max: to! }, BINS).map(Math.log1p) : [];
    const top = Math.max(1, ...counts);
    return counts
      .map((count, i) => `M${((i + 0.5) * WIDTH) / BINS} ${HEIGHT}v${(-HEIGHT * count) / top}`)
      .join('');
  }, [volume, from, to]);

  const xOf = (value: number): number => ((value - min) / (max - min)) * WIDTH;
  const yOf = (opacity: number): number => HEIGHT * (1 - Math.sqrt(opacity));
  const under = ({ currentTarget, clientX, clientY }: MouseEvent<SVGElement>): Omit<Stop, 'colour'> => {
    const box = currentTarget.closest('svg')!.getBoundingClientRect();
    return {
      value: Math.round(min + clamp((clientX - box.x) / box.width, 0, 1) * (max - min)),
      opacity: Number((clamp((box.bottom - clientY) / box.height, 0, 1) ** 2).toFixed(3)),
    };
  };
  const limitsOf = (i: number): [number, number] => [stops[i - 1]?.value ?? -1e6, stops[i + 1]?.value ?? 1e6];
  const change = (i: number, part: Partial<Stop>): void => {
    const next = { ...stops[i]!, ...part };
    onChange({ ...transfer, stops: stops.with(i, { ...next, value: clamp(next.value, ...limitsOf(i)) }) });
  };
  const add = (added: Omit<Stop, 'colour'>): void => {
    if (stops.length === MAX_STOPS) return;
    const at = stops.filter(({ value }) => value <= added.value).length;
    onChange({
      ...transfer,
      stops: stops.toSpliced(at, 0, { ...added, colour: stops[Math.max(0, at - 1)]!.colour }),
    });
    setChosen(at);
  };
  const drag = (i: number) => (event: PointerEvent<SVGElement>) => {
    if (event.type === 'pointerdown') {
      event.currentTarget.setPointerCapture(event.pointerId);
      setChosen(i);
    } else if (event.currentTarget.hasPointerCapture(event.pointerId)) change(i, under(event));
  };
  const beside = stops[chosen + 1] ?? stops[chosen - 1]!;
  const line = [
    [min, stops[0]!.opacity],
    ...stops.map(({ value, opacity }) => [value, opacity]),
    [max, stops.at(-1)!.opacity],
  ]
    .map(([value, opacity]) => `${xOf(value!)} ${yOf(opacity!)}`)
    .join('L');
  const unit = relative ? '%' : 'HU';

  return (
    <div className="transfer">
      <svg
        viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
        role="group"
        aria-label="Transfer function"
        onDoubleClick={(event) => add(under(event))}
      >
        <linearGradient id={gradient} gradientUnits="userSpaceOnUse" x2={WIDTH}>
          {stops.map(({ value, colour }, i) => (
            <stop key={i} offset={xOf(value) / WIDTH} stopColor={colour} />
          ))}
        </linearGradient>
        <path className="histogram" d={bars} strokeWidth={WIDTH / BINS} />
        <path d={`M0 ${HEIGHT}L${line}V${HEIGHT}z`} fill={`url(#${gradient})`} opacity={0.65} />
        {stops.map(({ value, opacity, colour }, i) => (
          <circle
            key={i}
            role="button"
            tabIndex={0}
            aria-label={`Stop ${i + 1}`}
            aria-pressed={i === chosen}
            cx={xOf(value)}
            cy={yOf(opacity)}
            r={5}
            fill={colour}
            onFocus={() => setChosen(i)}
            onPointerDown={drag(i)}
            onPointerMove={drag(i)}
          />
        ))}
      </svg>
      <div className="transfer-scale muted">
        <span>{`${min} ${unit}`}</span>
        <span>{`${max} ${unit}`}</span>
      </div>
      <NumberField
        label="Value"
        unit={unit}
        value={stop.value}
        min={limitsOf(chosen)[0]}
        max={limitsOf(chosen)[1]}
        onChange={(value) => change(chosen, { value })}
      />
      <NumberField
        label="Opacity"
        unit="%"
        value={100 * stop.opacity}
        min={0}
        max={100}
        onChange={(percent) => change(chosen, { opacity: percent / 100 })}
      />
      <div className="transfer-actions">
        <label>
          Colour
          <input
            type="color"
            value={stop.colour}
            onChange={({ target }) => change(chosen, { colour: target.value })}
          />
        </label>
        <span className="spacer" />
        <IconButton
          icon={Plus}
          label="Add a stop"
          disabled={stops.length === MAX_STOPS}
          onClick={() =>
            add({ value: (stop.value + beside.value) / 2, opacity: (stop.opacity + beside.opacity) / 2 })
          }
        />
        <IconButton
          icon={Trash2}
          label="Remove the stop"
          disabled={stops.length === 2}
          onClick={() => onChange({ ...transfer, stops: stops.toSpliced(chosen, 1) })}
        />
      </div>
    </div>
  );
}
