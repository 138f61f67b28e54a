import './dynamics.css';
import { useMemo, type ReactElement } from 'react';
import { MAP_KINDS, type MapKind } from '#app/analysis/maps/plan';
import { figureOf } from '#app/objects/markup/measure';
import { isShutter } from '#app/objects/markup/shapes';
import type { Phases } from '#app/view/maps';
import { phasesOf } from '#app/view/second-axis';
import { placeOf } from '#app/view/study';
import { baseOf } from '../../pixels/stacks';
import { draftKeyOf } from '../../platform/draft-key';
import type { MenuEntry } from '../../ui/components/Menu';
import { attempt } from '../../ui/components/toast';
import { wordedMenu } from '../../ui/components/worded-menu';
import { useActiveViewport } from '../../viewer/api';
import type { TabProps } from '../../viewer/extensions';
import { useMarkups } from '../markup';
import { CurvePlot } from './CurvePlot';
import { layMap, useLaidMap } from './laid-maps';
import { MapControls } from './MapControls';
import { saveMap, tryPlan } from './maps';

const names: Record<MapKind, string> = {
  adc: 'ADC',
  trace: 'Trace',
  subtraction: 'Subtraction',
  enhancement: 'Enhancement',
  washout: 'Wash-out',
};

/** Curves and maps of the series in the active viewport. */
export function DynamicsPanel({ tabId }: TabProps): ReactElement | undefined {
  const { study, stack } = useActiveViewport(tabId) ?? {};
  const base = stack && baseOf(stack);
  const stacks = study && base && phasesOf(study, base);
  const phases = useMemo(
    (): Phases | undefined =>
      study && stacks && { studyUid: study.row.uid, series: stacks[0]!.series, stacks },
    [study, stacks],
  );
  const markups = useMarkups(draftKeyOf(study?.row));
  const map = useLaidMap(tabId, stack);
  if (!study || !base?.axis || !stacks || !phases) return undefined;
  const shown = stacks.indexOf(base);
  const regions = markups.flatMap((markup) => {
    const place = !isShutter(markup) && figureOf(markup) ? placeOf(study, markup.image) : undefined;
    const phase = stacks.findIndex((one) => one === place?.stack);
    return place && phase >= 0 ? { markup, phase, index: place.index } : [];
  });
  const items = (): MenuEntry[] =>
    MAP_KINDS.map((kind) => {
      const phase = Math.max(2, Math.min(shown + 1, stacks.length - Number(kind === 'washout')));
      const plan = tryPlan(kind, phases, phase);
      return typeof plan === 'string'
        ? { label: names[kind], disabled: true, reason: plan, run: () => undefined }
        : {
            label: plan.title,
            run: () => attempt('Could not make the map', () => layMap(tabId, study, stacks, plan)),
          };
    });
  return (
    <div className="dynamics">
      {wordedMenu('Make a map', items)}
      {map && (
        <MapControls
          map={map}
          onSave={() => void attempt('Could not save the map', () => saveMap(tabId, study, phases, map.plan))}
        />
      )}
      {regions.map((region) => (
        <CurvePlot
          key={region.markup.id}
          source={study.row.source}
          phases={phases}
          shown={shown}
          {...region}
        />
      ))}
      {regions.length === 0 && (
        <p className="muted">For a curve, draw a region on a slice as it was acquired.</p>
      )}
    </div>
  );
}
