import '../states/states.css';
import { useMemo, type ReactElement } from 'react';
import type { Point } from '#app/imaging/drawing';
import { markedUids, markShapes, resultFor } from '#app/objects/cad/marks';
import { CommandButton } from '../commands/CommandButton';
import { useObject } from '../objects';
import { ShapeCanvas } from '../states/ShapeCanvas';
import { useActiveViewport, useStudies, type Displayed } from '../viewer/api';
import type { TabProps } from '../viewer/extensions';
import { cadReports, chooseCad, useCad } from './store';

/** In CSS pixels. */
const SYMBOL_RADIUS = 11;
const MAX_OPERATING_POINT = 100;

function Marks(displayed: Displayed): ReactElement | undefined {
  const { tabId, row, image, frame, transform, size } = displayed;
  const loaded = cadReports.use(useStudies(tabId)[row.uid]);
  const operatingPoint = useCad((all) => all[tabId]?.operatingPoint);
  const { dataSet, error } = useObject(image);
  const result = useMemo(
    () =>
      loaded &&
      dataSet &&
      resultFor(
        loaded.flatMap(({ value }) => value ?? []),
        markedUids(dataSet),
        frame.frameNumber,
        operatingPoint,
      ),
    [loaded, dataSet, frame, operatingPoint],
  );
  const toDisplay = (point: Point): Point => {
    const [x, y] = transform.toCanvas([...point]);
    return [x / size.width, y / size.height];
  };
  const radius = SYMBOL_RADIUS * devicePixelRatio;
  const shapes = result?.findings.flatMap((finding) =>
    markShapes(finding, toDisplay, [radius / size.width, radius / size.height]),
  );
  const unread = error ?? loaded?.find((one) => one.error)?.error;
  const status = [
    loaded?.some(({ value }) => value) || !unread ? result?.status : undefined,
    unread && `CAD results cannot be read. ${unread}`,
  ];
  return (
    <>
      {shapes?.[0] && <ShapeCanvas displayed={displayed} shapes={shapes} label="CAD marks" />}
      <p className="viewport-caption low">{status.filter(Boolean).join(' · ')}</p>
    </>
  );
}

export function CadLayer(displayed: Displayed): ReactElement | false {
  return useCad((all) => all[displayed.tabId]?.shown ?? false) && <Marks {...displayed} />;
}

/** There only for a study with a CAD report. */
export function CadToolbar({ tabId }: TabProps): ReactElement | undefined {
  const study = useActiveViewport(tabId)?.study;
  const { shown, operatingPoint } = useCad((all) => all[tabId]) ?? {};
  const reports = cadReports.use(shown ? study : undefined)?.flatMap(({ value }) => value ?? []) ?? [];
  if (!shown && (!study || cadReports.instancesIn(study).length === 0)) return undefined;
  const highest = Math.min(
    MAX_OPERATING_POINT,
    Math.max(0, ...reports.map((report) => report.maximumOperatingPoint)),
  );
  return (
    <>
      <CommandButton id="cadMarks" text="CAD" />
      {highest > 0 && (
        <select
          aria-label="CAD operating point"
          title="CAD operating point: a higher one shows more optional marks"
          value={operatingPoint ?? Math.max(...reports.map((report) => report.recommendedOperatingPoint))}
          onChange={({ target }) => chooseCad(tabId, { operatingPoint: Number(target.value) })}
        >
          {Array.from({ length: highest + 1 }, (_, point) => (
            <option key={point}>{point}</option>
          ))}
        </select>
      )}
    </>
  );
}
