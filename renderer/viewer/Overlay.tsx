import type { ReactElement } from 'react';
import type { StudyRow } from '#app/contract/studies';
import { formatDate } from '#app/dicom/format';
import { edgeLetters } from '#app/imaging/orientation';
import type { Displayed } from './displayed';
import { describeVoi, imageLines, noticesOf, patientLines, scaleBar, studyLines } from './labels';
import { relationOf, type Place } from './study';

interface Props {
  row: StudyRow;
  /** The tab's own study. */
  own: StudyRow;
  place: Place;
  /** Undefined where the image cannot be shown. */
  displayed: Displayed | undefined;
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

export function Overlay({ row, own, place, displayed }: Props): ReactElement {
  const { frame, view, transform, options, size } = displayed ?? {};
  const bar = frame && transform && size && scaleBar(frame, transform, size.width / 6);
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
        {view &&
          transform &&
          lines([
            `Zoom ${Math.round(transform.scale[0] * 100)}%${view.invert ? ' · Inverted' : ''}`,
            options?.voi ? describeVoi(options.voi) : '',
          ])}
      </div>
      {frame &&
        Object.entries(edgeLetters(frame, { rotation: view?.rotation, flipHorizontal: view?.flip })).map(
          ([edge, letters]) => (
            <div key={edge} className={`edge ${edge}`}>
              {letters}
            </div>
          ),
        )}
    </div>
  );
}
