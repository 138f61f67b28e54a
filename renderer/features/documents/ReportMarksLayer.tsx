import { useLayoutEffect, useRef, type ReactElement } from 'react';
import { pathOf } from '#app/imaging/arrange-text';
import type { Colour, Shape } from '#app/imaging/drawing';
import { trackingUidOf } from '#app/objects/measurement-report/write';
import type { Mark } from '#app/objects/sr/marks';
import { labelBeside } from '#app/view/figures';
import { marksOn } from '#app/view/report-marks';
import { draftKeyOf } from '../../platform/draft-key';
import { useStudies } from '../../viewer/api';
import type { LayerProps } from '../../viewer/extensions';
import { drawLabelled } from '../../viewer/labelled-shapes';
import { figuresOn, useMarkups, useMarkupStore } from '../markup';
import { useChosenMark, useReportMarks } from './report-marks';

const REPORTED: Colour = [120, 230, 160];
const CHOSEN: Colour = [255, 150, 235];
/** With more marks than this on an image, their labels would hide it. */
const MOST_LABELLED = 12;

const isSamePlace = (a: Mark, b: Mark): boolean =>
  a.items[0] === b.items[0] && a.data.join() === b.data.join() && a.images[0]?.uid === b.images[0]?.uid;

/** The coordinates of structured reports, on their images. */
export function ReportMarksLayer(displayed: LayerProps): ReactElement | false {
  const { tabId, row, size } = displayed;
  const canvas = useRef<HTMLCanvasElement>(null);
  const study = useStudies(tabId)[row.uid];
  const reports = useReportMarks(tabId);
  const chosen = useChosenMark((state) =>
    state.tabId === tabId && state.studyUid === row.uid ? state.mark : undefined,
  );
  const hidden = useMarkupStore((state) => state.hidden);
  const markups = useMarkups(draftKeyOf(row));

  // An exported measurement that is still here is drawn as markup, and not twice.
  const exported = new Set(reports.length > 0 ? markups.map(trackingUidOf) : []);
  const marks = reports
    .flatMap(({ marks, studyUids }) =>
      marks.filter((mark) => !mark.frameOfReference || studyUids.includes(row.uid)),
    )
    .filter(
      (mark) =>
        !(mark.trackingUid && exported.has(mark.trackingUid)) && !(chosen && isSamePlace(mark, chosen)),
    );
  const wanted = chosen ? [chosen, ...marks] : marks;
  const shown = study && !hidden && wanted.length > 0 ? marksOn(study, displayed, wanted) : [];
  const shapes = shown.flatMap(({ mark, shapes: lines }): Shape[] => {
    const edge = lines.flatMap((shape) => (shape.kind === 'text' ? [] : pathOf(shape)));
    const isLabelled = mark.lines.length > 0 && (mark === chosen || shown.length <= MOST_LABELLED);
    return [
      ...lines,
      ...(isLabelled ? [labelBeside(mark.lines.join('\n'), edge, displayed.transform)] : []),
    ].map((shape) => ({
      ...shape,
      colour: mark === chosen ? CHOSEN : REPORTED,
    }));
  });

  useLayoutEffect(() => {
    if (canvas.current)
      drawLabelled(
        canvas.current,
        displayed,
        shapes,
        figuresOn(displayed).flatMap(({ box }) => box ?? []),
      );
  });
  const labels = shapes.flatMap((shape) => (shape.kind === 'text' ? shape.text.replaceAll('\n', ', ') : []));
  return (
    shapes.length > 0 && (
      <canvas
        ref={canvas}
        className="report-marks"
        role="img"
        aria-label={`Marks of reports: ${labels.join('; ')}`}
        width={size.width}
        height={size.height}
      />
    )
  );
}
