import type { CSSProperties, ReactElement, RefObject } from 'react';
import { formatDate } from '#app/dicom/format';
import { colourMaps } from '#app/imaging/colour-maps';
import { edgeLetters } from '#app/imaging/orientation';
import { takesColourMap } from '#app/imaging/pipeline';
import { canSharpen } from '#app/imaging/sharpen';
import { angleOf } from '#app/imaging/turning';
import { cornerItemsFor, cornerLines } from '#app/view/corner-text';
import {
  describeSubtraction,
  describeTurn,
  imageLines,
  noticesOf,
  patientLines,
  scaleBar,
  studyMoment,
  windowLine,
} from '#app/view/labels';
import type { Place } from '#app/view/stack';
import { relationOf } from '#app/view/study';
import type { StudyRow } from '#app/view/study-row';
import { frameTimeOf } from './cine';
import type { Displayed } from './displayed';
import { viewerExtensions } from './extensions';
import { PointerValue } from './PointerValue';
import { useViewerSettings } from './settings';
import { cellOf, tabState, useViewer, type ViewerState, type ViewportId } from './store';

interface Props {
  id: ViewportId;
  /** Whether it is its viewport's first tile. */
  first: boolean;
  stage: RefObject<HTMLElement | null>;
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

/** The name of a colour map, over its colours from the bottom of the window to the top. */
function ColourKey({ view: { invert }, options: { colourMap }, frame }: Displayed): ReactElement | undefined {
  if (!colourMap || !takesColourMap(frame)) return undefined;
  const stops = colourMaps[colourMap].map((colour) => `rgb(${colour.join()})`).join();
  const background = `linear-gradient(to ${invert === frame.inverted ? 'right' : 'left'}, ${stops})`;
  return (
    <div>
      {colourMap}
      <div className="colour-key" style={{ background }} />
    </div>
  );
}

/** Whether an earlier viewport on the screen shows the same study, and so has its details. */
function followsAnother({ tabId, cell }: ViewportId, uid: string, state: ViewerState): boolean {
  const before = state.filled ? [] : tabState(tabId, state).cells.slice(0, cell);
  return before.some(({ view }) => view?.studyUid === uid);
}

export function Overlay({ id, first, stage, row, own, place, displayed }: Props): ReactElement {
  const { frame, view, transform, size } = displayed ?? {};
  const cell = useViewer((state) => displayed && cellOf(displayed, state));
  const linked = useViewer((state) => state.links.scroll || state.tool === 'cursor');
  const bare = useViewer((state) => state.textHidden);
  const rate = Number((1000 / frameTimeOf(frame, cell?.speed)).toFixed(1));
  const bar = frame && transform && size && scaleBar(frame, transform, size.width / 6);
  const edges = frame && edgeLetters(frame, { rotation: angleOf(view ?? {}), flipHorizontal: view?.flip });
  const isOther = row.uid !== own.uid;
  const follows = useViewer((state) => followsAnother(id, row.uid, state)) || !first;
  const ownFirst = useViewer((state) => isOther && followsAnother({ ...id, cell: Infinity }, own.uid, state));
  const compared = useViewer((state) =>
    tabState(id.tabId, state).cells.some(({ view }) => view && view.studyUid !== row.uid),
  );
  const patient = patientLines(row, frame);
  const namedAs = (other: StudyRow): boolean =>
    patientLines(other, undefined).slice(0, 2).join() === patient.slice(0, 2).join() &&
    other.birthDate === row.birthDate;
  const isNamed = (follows && namedAs(row)) || (ownFirst && namedAs(own));
  const items = cornerItemsFor(
    place.stack.series.modality,
    useViewerSettings((settings) => settings.cornerText),
  );
  const imageText = imageLines(place, frame);
  const room = { '--top-letters': edges?.top.length ?? 0, '--bottom-letters': edges?.bottom.length ?? 0 };
  return (
    <div className="viewport-overlay" style={room as CSSProperties} data-other={isOther} data-bare={bare}>
      <div className="corner top left">{lines(patient, isNamed ? 'repeated' : undefined, 'auto')}</div>
      <div className="corner top right">
        {isOther && (
          <div className="other-study">{`${relationOf(row, own)} · ${formatDate(row.date) || 'no date'}`}</div>
        )}
        {lines(
          [studyMoment(row)],
          (isOther ? row.date !== own.date : follows && !compared) ? 'moment repeated' : 'moment',
        )}
        {lines(cornerLines(items, true, row, frame), follows ? 'of-study repeated' : 'of-study')}
        {lines(cornerLines(items, false, row, frame), 'figures')}
      </div>
      <div className="corner bottom left">
        {lines([linked && cell?.unmatched ? 'No slice at the linked position' : ''], 'notice')}
        {lines([cell?.playing ? `Playing at ${rate} frames/s` : ''])}
        {displayed && viewerExtensions.captions.map((Caption, i) => <Caption key={i} {...displayed} />)}
        {lines(displayed?.additions.captions ?? [])}
        {lines(imageText.slice(0, -3), 'figures')}
        {lines(imageText.slice(-3))}
      </div>
      <div className="corner bottom right">
        {displayed && <PointerValue stage={stage} displayed={displayed} />}
        {lines(noticesOf(row, frame), 'notice')}
        {lines(displayed?.additions.notices ?? [], 'notice')}
        {displayed &&
          lines(
            [
              describeTurn(displayed.view),
              view?.sharpen && canSharpen(displayed.frame) ? `Sharpened: ${view.sharpen}` : '',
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
        {displayed && <ColourKey {...displayed} />}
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
