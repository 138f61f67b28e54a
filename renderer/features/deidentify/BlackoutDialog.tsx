import './deidentify.css';
import { useState, type PointerEvent, type ReactElement } from 'react';
import type { Blackout, Likeness } from '#app/contract/deidentify/profiles';
import { clamp } from '#app/view/transform';
import { count } from '../../platform/count';
import { useRequest } from '../../platform/transport';
import { ActionDialog } from '../../ui/components/ActionDialog';
import { Button } from '../../ui/components/Button';
import { useObjectUrl } from '../../ui/hooks';

type Rectangles = Blackout['rectangles'];

const MOST_RECTANGLES = 100;

interface Props {
  source: string;
  images: Likeness;
  rectangles: Rectangles;
  onDone(rectangles: Rectangles): void;
  onClose(): void;
}

export function BlackoutDialog({ source, images, rectangles: given, onDone, onClose }: Props): ReactElement {
  const { columns, rows, uids, frames, label } = images;
  const [rectangles, setRectangles] = useState(given);
  const [index, setIndex] = useState(0);
  const [frame, setFrame] = useState(1);
  const [drag, setDrag] = useState<[number, number, number, number]>();
  const { data: png, error } = useRequest('frames.thumbnail', {
    source,
    uid: uids[index]!,
    frame,
    size: 1024,
    bare: true,
  });
  const url = useObjectUrl(png, 'image/png');

  const pointOf = ({ currentTarget, clientX, clientY }: PointerEvent<SVGSVGElement>): [number, number] => {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(currentTarget.getScreenCTM()!.inverse());
    return [clamp(x, 0, columns), clamp(y, 0, rows)];
  };
  // Outwards to whole pixels, so that nothing under the rectangle is left.
  const drawn = drag && {
    left: Math.floor(Math.min(drag[0], drag[2])),
    top: Math.floor(Math.min(drag[1], drag[3])),
    right: Math.ceil(Math.max(drag[0], drag[2])),
    bottom: Math.ceil(Math.max(drag[1], drag[3])),
  };

  return (
    <ActionDialog
      wide
      title="Black out text"
      description={`Drag over each text. The rectangles apply to every frame of ${count(uids.length, 'image')} of this kind: ${label}.`}
      aside={
        <Button disabled={rectangles.length === 0} onClick={() => setRectangles(rectangles.slice(0, -1))}>
          Take back the last
        </Button>
      }
      action={`Use ${count(rectangles.length, 'rectangle')}`}
      onAction={() => onDone(rectangles)}
      onClose={onClose}
    >
      <svg
        className="blackout"
        role="img"
        aria-label="Image to black out"
        viewBox={`0 0 ${columns} ${rows}`}
        onPointerDown={(event) => {
          if (event.button !== 0 || rectangles.length === MOST_RECTANGLES) return;
          event.currentTarget.setPointerCapture(event.pointerId);
          setDrag([...pointOf(event), ...pointOf(event)]);
        }}
        onPointerMove={(event) => drag && setDrag([drag[0], drag[1], ...pointOf(event)])}
        onLostPointerCapture={() => {
          if (drag && drag[0] !== drag[2] && drag[1] !== drag[3]) setRectangles([...rectangles, drawn!]);
          setDrag(undefined);
        }}
      >
        {!error && <image href={url} width={columns} height={rows} preserveAspectRatio="none" />}
        {[...rectangles, ...(drawn ? [drawn] : [])].map(({ left, top, right, bottom }, i) => (
          <rect key={i} x={left} y={top} width={right - left} height={bottom - top} />
        ))}
      </svg>
      {error && <p className="problem">{error}</p>}
      {uids.length > 1 && (
        <label className="blackout-step">
          Check image {index + 1} of {uids.length}
          <input
            type="range"
            max={uids.length - 1}
            value={index}
            onChange={({ target }) => {
              setIndex(target.valueAsNumber);
              setFrame(1);
            }}
          />
        </label>
      )}
      {frames[index]! > 1 && (
        <label className="blackout-step">
          Check frame {frame} of {frames[index]}
          <input
            type="range"
            min={1}
            max={frames[index]}
            value={frame}
            onChange={({ target }) => setFrame(target.valueAsNumber)}
          />
        </label>
      )}
    </ActionDialog>
  );
}
