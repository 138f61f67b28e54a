import { ChevronLeft, ChevronRight, ZoomIn, ZoomOut } from 'lucide-react';
import { useId, useMemo, useState, type ReactElement } from 'react';
import type { Point } from '#app/imaging/drawing';
import {
  GAINS,
  layOutSheet,
  MARGIN_MM,
  SHEET_SECONDS,
  SPEEDS,
  type Sheet,
} from '#app/objects/waveform/paper';
import { readAnnotations, readWaveforms, type WaveformGroup } from '#app/objects/waveform/read';
import { Banner } from '../../ui/components/Banner';
import { IconButton } from '../../ui/components/Button';
import { Select } from '../../ui/components/Select';
import { outcomeOf } from './outcome';
import type { ViewProps } from './view-props';

const MAX_CHANNELS = 256;

const pathOf = (runs: readonly Point[][]): string =>
  runs
    .flatMap((run) => run.map(([x, y], i) => `${i === 0 ? 'M' : 'L'}${x.toFixed(2)} ${y.toFixed(2)}`))
    .join('');

/** One unit is a millimetre of paper, for the grid and the traces alike. */
function Paper({ sheet: { width, height, strips }, zoom }: { sheet: Sheet; zoom: number }): ReactElement {
  const grid = useId();
  return (
    <svg
      className="paper"
      role="img"
      aria-label="Waveforms"
      viewBox={`0 0 ${width} ${height}`}
      style={{ width: `${width * zoom}mm` }}
    >
      <pattern id={grid} width={5} height={5} patternUnits="userSpaceOnUse">
        <path className="paper-fine" d="M1 0V5M2 0V5M3 0V5M4 0V5M0 1H5M0 2H5M0 3H5M0 4H5" />
        <path className="paper-bold" d="M0 0H5V5H0Z" />
      </pattern>
      <rect width={width} height={height} fill={`url(#${grid})`} />
      {strips.map(({ label, baseline, pulse, runs }, i) => (
        <g key={i}>
          <path className="paper-pulse" d={pathOf([pulse])} />
          <path className="paper-trace" d={pathOf(runs)} />
          <text x={MARGIN_MM} y={baseline - 5}>
            {label}
          </text>
        </g>
      ))}
    </svg>
  );
}

function Groups({ groups, annotations }: { groups: WaveformGroup[]; annotations: string[] }): ReactElement {
  const [{ index, page }, setPlace] = useState({ index: 0, page: 0 });
  const [scale, setScale] = useState({ speed: 25, gain: 10 });
  const [zoom, setZoom] = useState(1);
  const group = groups[index]!;
  const sheet = useMemo(
    () => layOutSheet({ ...group, channels: group.channels.slice(0, MAX_CHANNELS) }, scale, page),
    [group, scale, page],
  );
  const seconds = Number((group.sampleCount / group.frequency).toFixed(2));
  const [from, to] = [page * SHEET_SECONDS, Math.min((page + 1) * SHEET_SECONDS, seconds)];
  const filters = [...new Set(group.channels.map(({ filter }) => filter))].filter(Boolean);
  const choice = (
    key: 'speed' | 'gain',
    label: string,
    values: readonly number[],
    unit: string,
  ): ReactElement => (
    <Select
      aria-label={label}
      value={scale[key]}
      options={values.map((value) => [value, `${value} ${unit}`])}
      onChange={(chosen) => setScale({ ...scale, [key]: chosen })}
    />
  );
  return (
    <>
      <div className="document-bar wrapping">
        {groups.length > 1 && (
          <Select
            aria-label="Recording"
            value={index}
            options={groups.map(({ label }, i) => [i, label])}
            onChange={(i) => setPlace({ index: i, page: 0 })}
          />
        )}
        {choice('speed', 'Paper speed', SPEEDS, 'mm/s')}
        {choice('gain', 'Gain', GAINS, 'mm/mV')}
        <IconButton
          icon={ZoomOut}
          label="Smaller"
          disabled={zoom <= 0.5}
          onClick={() => setZoom(zoom - 0.25)}
        />
        <IconButton icon={ZoomIn} label="Larger" disabled={zoom >= 4} onClick={() => setZoom(zoom + 0.25)} />
        <span className="muted spacer">{[`${group.frequency} samples/s`, ...filters].join(' · ')}</span>
        {seconds > SHEET_SECONDS && (
          <>
            <IconButton
              icon={ChevronLeft}
              label="Earlier"
              disabled={page === 0}
              onClick={() => setPlace({ index, page: page - 1 })}
            />
            {from}–{to} s of {seconds}
            <IconButton
              icon={ChevronRight}
              label="Later"
              disabled={to >= seconds}
              onClick={() => setPlace({ index, page: page + 1 })}
            />
          </>
        )}
      </div>
      {group.short && <Banner tone="warning">The recording ends before its stated length.</Banner>}
      {group.channels.length > MAX_CHANNELS && (
        <Banner tone="warning">
          Only the first {MAX_CHANNELS} of its {group.channels.length} channels are shown.
        </Banner>
      )}
      {annotations.length > 0 && <p className="paper-notes selectable">{annotations.join(' · ')}</p>}
      <div className="document-scroll" tabIndex={0}>
        <Paper sheet={sheet} zoom={zoom} />
      </div>
    </>
  );
}

export function WaveformView({ file: { dataSet } }: ViewProps): ReactElement {
  const { value, error } = useMemo(
    () => outcomeOf(() => ({ groups: readWaveforms(dataSet), annotations: readAnnotations(dataSet) })),
    [dataSet],
  );
  return value ? <Groups {...value} /> : <Banner tone="error">This waveform cannot be drawn. {error}</Banner>;
}
