import type { ReactElement } from 'react';
import type { StudyRow } from '#app/contract/studies';
import { formatDate } from '#app/dicom/format';
import { edgeLetters } from '#app/imaging/orientation';
import type { Loaded } from './frame-cache';
import { describeVoi, imageLines, noticesOf, patientLines, scaleBar, studyLines } from './labels';
import { relationOf, type Place } from './study';
import type { Size, Transform } from './transform';
import type { View } from './view';
import { resolveVoi } from './windowing';

/** What is on the screen. Pixels and text are both made from it, so they cannot disagree. */
export interface Displayed {
  row: StudyRow;
  place: Place;
  view: View;
  loaded: Loaded;
}

interface Props {
  displayed: Displayed;
  /** The tab's own study. */
  own: StudyRow;
  transform: Transform | undefined;
  size: Size;
}

const lines = (texts: string[], className?: string): (ReactElement | '')[] =>
  texts.map(
    (text, i) =>
      text && (
        <div key={i} className={className}>
          {text}
        </div>
      ),
  );

export function Overlay({
  displayed: {
    row,
    place,
    view,
    loaded: { frame },
  },
  own,
  transform,
  size,
}: Props): ReactElement {
  const bar = frame && transform && scaleBar(frame, transform.scale[0], size.width / 6);
  return (
    <div className="viewport-overlay" data-other={row.uid !== own.uid}>
      <div className="corner top left">{lines(patientLines(row, frame))}</div>
      <div className="corner top right">
        {row.uid !== own.uid && (
          <div className="other-study">{`${relationOf(row, own)} · ${formatDate(row.date) || 'no date'}`}</div>
        )}
        {lines(studyLines(row))}
      </div>
      <div className="corner bottom left">{lines(imageLines(place, frame))}</div>
      <div className="corner bottom right">
        {lines(noticesOf(row, frame), 'notice')}
        {bar && (
          <div className="scale">
            {bar.label}
            {bar.length > 0 && <div className="scale-bar" style={{ width: bar.length / devicePixelRatio }} />}
          </div>
        )}
        {frame &&
          transform &&
          lines([
            `Zoom ${Math.round(transform.scale[0] * 100)}%${view.invert ? ' · Inverted' : ''}`,
            describeVoi(resolveVoi(frame, view.voi)),
          ])}
      </div>
      {frame &&
        Object.entries(edgeLetters(frame)).map(([edge, letters]) => (
          <div key={edge} className={`edge ${edge}`}>
            {letters}
          </div>
        ))}
    </div>
  );
}
