import type { CSSProperties, ReactElement } from 'react';
import { formatDate } from '#app/dicom/format';
import { edgeLetters } from '#app/imaging/orientation';
import {
  describeSubtraction,
  describeTurn,
  imageLines,
  noticesOf,
  patientLines,
  scaleBar,
  studyLines,
  windowLine,
} from '#app/view/labels';
import type { Place } from '#app/view/stack';
import { relationOf } from '#app/view/study';
import type { StudyRow } from '#app/view/study-row';
import { frameTimeOf } from './cine';
import type { Displayed } from './displayed';
import { viewerExtensions } from './extensions';
import { cellOf, useViewer } from './store';

interface Props {
  row: StudyRow;
  /** The tab's own study. */
  own: StudyRow;
  place: Place;
  /** Undefined where the image cannot be shown. */
  displayed: Displayed | undefined;
}

const lines = (texts: string[], className?: string, dir?: 'auto'): (ReactElement | '')[] =>
  texts.map(
    (text, i) =>
      text && (
        <div key={i} className={className} dir={dir}>
          {text}
        </div>
      ),
  );

/** A line that breaks only at its double spaces, so that each number stays with its name. */
const pairs = (text: string): ReactElement | '' =>
  text && (
    <div className="window-line">
      {text.split(/( {2})/).map((part, i) => (i % 2 ? part : <span key={i}>{part}</span>))}
    </div>
  );

function describeZoom({ view, transform, size, frame }: Displayed): string {
  const { zoom, basis } = view.camera;
  const meantTrue = basis?.kind === 'true' && zoom === 1 && (basis.columnSpacing ?? frame.scale);
  return [
    meantTrue && (size.pixelsPerMm ? 'True size' : 'Monitor not calibrated'),
    `Zoom ${Math.round(transform.scale[0] * 100)}%`,
    view.invert && 'Inverted',
  ]
    .filter(Boolean)
    .join(' · ');
}

export function Overlay({ row, own, place, displayed }: Props): ReactElement {
  const { frame, view, transform, size } = displayed ?? {};
  const cell = useViewer((state) => displayed && cellOf(displayed, state));
  const linked = useViewer((state) => state.links.scroll || state.tool === 'cursor');
  const bare = useViewer((state) => state.textHidden);
  const rate = Number((1000 / frameTimeOf(frame, cell?.speed)).toFixed(1));
  const bar = frame && transform && size && scaleBar(frame, transform, size.width / 6);
  const edges = frame && edgeLetters(frame, { rotation: view?.rotation, flipHorizontal: view?.flip });
  const room = { '--top-letters': edges?.top.length ?? 0, '--bottom-letters': edges?.bottom.length ?? 0 };
  return (
    <div
      className="viewport-overlay"
      style={room as CSSProperties}
      data-other={row.uid !== own.uid}
      data-bare={bare}
    >
      <div className="corner top left">{lines(patientLines(row, frame), undefined, 'auto')}</div>
      <div className="corner top right">
        {row.uid !== own.uid && (
          <div className="other-study">{`${relationOf(row, own)} · ${formatDate(row.date) || 'no date'}`}</div>
        )}
        {lines(studyLines(row, frame))}
      </div>
      <div className="corner bottom left">
        {lines([linked && cell?.unmatched ? 'No slice at the linked position' : ''], 'notice')}
        {lines([cell?.playing ? `Playing at ${rate} frames/s` : ''])}
        {displayed && viewerExtensions.captions.map((Caption, i) => <Caption key={i} {...displayed} />)}
        {lines(displayed?.additions.captions ?? [])}
        {lines(imageLines(place, frame))}
      </div>
      <div className="corner bottom right">
        {lines(noticesOf(row, frame), 'notice')}
        {lines(displayed?.additions.notices ?? [], 'notice')}
        {displayed &&
          lines(
            [
              describeTurn(displayed.view),
              view?.subtraction ? describeSubtraction(view.subtraction, place.stack) : '',
            ],
            'notice',
          )}
        {bar && (
          <div className="scale">
            {bar.label}
            {bar.length > 0 && <div className="scale-bar" style={{ width: bar.length / devicePixelRatio }} />}
          </div>
        )}
        {displayed && lines([describeZoom(displayed)])}
        {displayed && pairs(windowLine(displayed.frame, displayed.options, displayed.view))}
      </div>
      {Object.entries(edges ?? {}).map(([edge, letters]) => (
        <div key={edge} className={`edge ${edge}`}>
          {letters}
        </div>
      ))}
    </div>
  );
}
