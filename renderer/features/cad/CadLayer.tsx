import { ChevronDown } from 'lucide-react';
import { useMemo, type ReactElement } from 'react';
import type { Point } from '#app/imaging/drawing';
import { markedUids, markShapes, resultFor, type CadResult } from '#app/objects/cad/marks';
import { CommandButton } from '../../commands/CommandButton';
import { Button } from '../../ui/components/Button';
import { DropdownMenu } from '../../ui/components/Menu';
import { useObject } from '../../ui/objects';
import { ShapeCanvas } from '../../viewer/ShapeCanvas';
import { useActiveViewport, useStudies, type Displayed } from '../../viewer/api';
import type { TabProps } from '../../viewer/extensions';
import { cadReports, chooseCad, useCad } from './store';

/** In CSS pixels. */
const SYMBOL_RADIUS = 11;
const MAX_OPERATING_POINT = 100;

/** Nothing while the marks are hidden. `unread` is why a report or the image cannot be read. */
function useResult({ tabId, row, image, frame }: Displayed): { result?: CadResult; unread?: string } {
  const { shown, operatingPoint } = useCad((all) => all[tabId]) ?? {};
  const study = useStudies(tabId)[row.uid];
  const loaded = cadReports.use(shown ? study : undefined);
  const { dataSet, error } = useObject(shown && !image.derived ? image : undefined);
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
  if (!shown) return {};
  const unread = error ?? loaded?.find((one) => one.error)?.error;
  return { result: loaded?.some(({ value }) => value) || !unread ? result : undefined, unread };
}

export function CadLayer(displayed: Displayed): ReactElement | undefined {
  const { transform, size } = displayed;
  const { result } = useResult(displayed);
  const toDisplay = (point: Point): Point => {
    const [x, y] = transform.toCanvas([...point]);
    return [x / size.width, y / size.height];
  };
  const radius = SYMBOL_RADIUS * devicePixelRatio;
  const shapes = result?.findings.flatMap((finding) =>
    markShapes(finding, toDisplay, [radius / size.width, radius / size.height]),
  );
  return shapes?.[0] && <ShapeCanvas displayed={displayed} shapes={shapes} label="CAD marks" />;
}

export function CadCaption(displayed: Displayed): ReactElement {
  const { result, unread } = useResult(displayed);
  return (
    <>
      {unread && <div className="notice">CAD results cannot be read. {unread}</div>}
      {result && <div className="caption kept">{result.outcome}</div>}
      {result?.algorithms && <div>{result.algorithms}</div>}
    </>
  );
}

/** Shown only in a tab with a CAD report. */
export function CadToolbar({ tabId }: TabProps): ReactElement | undefined {
  const study = useActiveViewport(tabId)?.study;
  const { shown, operatingPoint } = useCad((all) => all[tabId]) ?? {};
  const reports = cadReports.use(shown ? study : undefined)?.flatMap(({ value }) => value ?? []) ?? [];
  const studies = Object.values(useStudies(tabId));
  if (!studies.some((one) => cadReports.instancesIn(one).length > 0)) return undefined;
  const highest = Math.min(
    MAX_OPERATING_POINT,
    Math.max(0, ...reports.map((report) => report.maximumOperatingPoint)),
  );
  const recommended = Math.max(...reports.map((report) => report.recommendedOperatingPoint));
  const chosen = operatingPoint ?? recommended;
  const points = Array.from({ length: highest + 1 }, (_, point) => ({
    label:
      point === 0
        ? 'Required marks only'
        : `Operating point ${point}${point === recommended ? ' (recommended)' : ''}`,
    checked: point === chosen,
    run: () => chooseCad(tabId, { operatingPoint: point }),
  }));
  return (
    <span className="cad-controls">
      <CommandButton id="cadMarks" text="CAD" />
      {highest > 0 && (
        <DropdownMenu items={points} keepsFocus={false}>
          <Button
            variant="quiet"
            aria-label="CAD operating point"
            title="CAD operating point: a higher one shows more optional marks"
          >
            {chosen}
            <ChevronDown aria-hidden />
          </Button>
        </DropdownMenu>
      )}
    </span>
  );
}
