import { useEffect, useState, type ReactElement, type RefObject } from 'react';
import type { Entries } from '#app/contract/exams/entries';
import type { ExamSettings } from '#app/contract/exams/settings';
import { openingOf, sizeOf, type Opening } from '#app/features/exams/acquired/still';
import { overlayTextLayout } from './stills';

interface Props {
  ref: RefObject<HTMLVideoElement | null>;
  stream: MediaStream;
  entries: Entries;
  settings: ExamSettings;
  /** The stream's first frame has come. */
  onPicture(): void;
}

/** The live picture, as it would be stored: in its matrix, with the shutter and the overlay. */
export function Monitor({ ref, stream, entries, settings, onPicture }: Props): ReactElement {
  const [frame, setFrame] = useState({ columns: 4, rows: 3 });
  useEffect(() => void (ref.current!.srcObject = stream), [ref, stream]);
  const rf = entries.kind === 'rf';
  const size = sizeOf(frame, entries.kind, settings);
  const { columns, rows } = size;
  const opening: Opening = rf ? openingOf(entries, size) : {};
  const { circle, rectangle } = opening;
  const { x, y, height } = overlayTextLayout(size, opening, entries.overlayText || ' ');
  const whole = `M-4 -4H${columns + 4}V${rows + 4}H-4Z`;
  return (
    <div
      className="exam-monitor"
      style={{ aspectRatio: columns / rows, width: `min(100cqw, ${(100 * columns) / rows}cqh)` }}
    >
      <video
        ref={ref}
        autoPlay
        muted
        aria-label="Live picture"
        data-grey={rf}
        onLoadedData={onPicture}
        onResize={({ currentTarget: video }) =>
          video.videoWidth > 0 && setFrame({ columns: video.videoWidth, rows: video.videoHeight })
        }
      />
      <svg viewBox={`0 0 ${columns} ${rows}`} aria-hidden fillRule="evenodd">
        {circle && (
          <path
            d={`${whole}M${circle.column - circle.radius} ${circle.row}a${circle.radius} ${circle.radius} 0 1 0 0 -0.01Z`}
          />
        )}
        {rectangle && (
          <path
            d={`${whole}M${rectangle.left - 1} ${rectangle.top - 1}H${rectangle.right}V${rectangle.bottom}H${rectangle.left - 1}Z`}
          />
        )}
        <text x={x} y={y} fontSize={height}>
          {entries.overlayText}
        </text>
      </svg>
    </div>
  );
}
