import { ChevronLeft, ChevronRight, ZoomIn, ZoomOut } from 'lucide-react';
import { useMemo, useState, type ReactElement } from 'react';
import { z } from 'zod';
import { Calliper } from '#app/objects/waveform/callipers';
import { GAINS, layOutSheet, SHEET_SECONDS, SPEEDS, twelveLeadsOf } from '#app/objects/waveform/paper';
import { readAnnotations, readWaveforms, type WaveformGroup } from '#app/objects/waveform/read';
import { draftKeyOf } from '../../platform/draft-key';
import { Banner } from '../../ui/components/Banner';
import { Button, IconButton } from '../../ui/components/Button';
import { Select } from '../../ui/components/Select';
import { createDrafts } from '../../ui/drafts';
import { WaveformPaper } from './WaveformPaper';
import { outcomeOf } from './outcome';
import type { ViewProps } from './view-props';

const MAX_CHANNELS = 256;

/** By the object's UID and the index of its group. */
const keptCallipers = createDrafts('callipers', z.record(z.string(), z.array(Calliper)), 'callipers');

interface Props {
  groups: WaveformGroup[];
  annotations: string[];
  draftKey: string;
  instanceUid: string;
}

function Groups({ groups, annotations, draftKey, instanceUid }: Props): ReactElement {
  const [{ index, page }, setPlace] = useState({ index: 0, page: 0 });
  const [scale, setScale] = useState({ speed: 25, gain: 10 });
  const [zoom, setZoom] = useState(1);
  const group = groups[index]!;
  const [layout, setLayout] = useState('twelve');
  // Counted along the rows of the 3×4 layout, where lead II starts the second.
  const [rhythmLead, setRhythmLead] = useState(4);
  const shown = useMemo(() => ({ ...group, channels: group.channels.slice(0, MAX_CHANNELS) }), [group]);
  const twelve = twelveLeadsOf(shown)?.flat();
  const rhythm = layout === 'twelve' ? twelve?.[rhythmLead] : undefined;
  const sheet = useMemo(() => layOutSheet(shown, scale, page, rhythm), [shown, scale, page, rhythm]);
  const key = `${instanceUid} ${index}`;
  const callipers = keptCallipers.use(draftKey)?.[key] ?? [];
  const keep = (changed: Calliper[]): void =>
    void keptCallipers.change(draftKey, (all) => {
      const entries = Object.entries({ ...all, [key]: changed }).filter(([, list]) => list.length > 0);
      return entries.length > 0 ? Object.fromEntries(entries) : null;
    });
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
        {twelve && (
          <Select
            aria-label="Leads"
            value={layout}
            options={{ twelve: '3×4 and rhythm', rows: 'One lead a row' }}
            onChange={setLayout}
          />
        )}
        {twelve && rhythm !== undefined && (
          <Select
            aria-label="Rhythm strip"
            value={rhythmLead}
            options={twelve
              .map((channel, i): [number, string] => [i, `Rhythm ${group.channels[channel]!.name}`])
              .sort(([a], [b]) => (a % 4) - (b % 4))}
            onChange={setRhythmLead}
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
        <Button
          variant="quiet"
          disabled={callipers.length === 0}
          onClick={() => keep(callipers.slice(0, -1))}
        >
          Remove last calliper
        </Button>
        <span className="muted spacer">
          {['Drag to measure', `${group.frequency} samples/s`, ...filters].join(' · ')}
        </span>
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
        <WaveformPaper sheet={sheet} zoom={zoom} callipers={callipers} onChange={keep} />
      </div>
    </>
  );
}

export function WaveformView({ study, instanceUid, file: { dataSet } }: ViewProps): ReactElement {
  const { value, error } = useMemo(
    () => outcomeOf(() => ({ groups: readWaveforms(dataSet), annotations: readAnnotations(dataSet) })),
    [dataSet],
  );
  return value ? (
    <Groups {...value} draftKey={draftKeyOf(study.row)} instanceUid={instanceUid} />
  ) : (
    <Banner tone="error">This waveform cannot be drawn. {error}</Banner>
  );
}
