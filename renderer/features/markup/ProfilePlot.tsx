import { useEffect, useState, type ReactElement } from 'react';
import type { Frame } from '#app/imaging/frame';
import { profileAlong, unitOf } from '#app/imaging/values';
import { formatQuantity } from '#app/objects/markup/labels';
import type { Markup } from '#app/objects/markup/markup';
import { placeOf, type ViewerStudy } from '#app/view/study';
import { frames } from '../../pixels/frames';

const [WIDTH, HEIGHT] = [240, 80];

/** The values along a line, from its first point on the left to its second on the right. */
export function ProfilePlot({ markup, study }: { markup: Markup; study: ViewerStudy }): ReactElement | null {
  const place = placeOf(study, markup.image);
  const image = place?.stack.images[place.index];
  const [frame, setFrame] = useState<Frame>();
  useEffect(() => {
    let live = true;
    // The list itself says why an image cannot be read.
    if (image)
      frames.load(image).then(
        (loaded) => live && setFrame(loaded),
        () => undefined,
      );
    return () => void (live = false);
  }, [image]);
  if (!frame) return null;
  const values = profileAlong(frame, markup.points[0]!, markup.points[1]!);
  const known = values.filter((value) => value !== undefined);
  if (known.length === 0) return <p className="muted profile">No grey values lie along this line.</p>;

  const [min, max] = [Math.min(...known), Math.max(...known)];
  const path = values
    .map((value, i) => {
      if (value === undefined) return '';
      const [x, y] = [
        (i / (values.length - 1)) * WIDTH,
        HEIGHT - 2 - ((value - min) / (max - min || 1)) * (HEIGHT - 4),
      ];
      return `${values[i - 1] === undefined ? 'M' : 'L'}${x.toFixed(1)} ${y.toFixed(1)}`;
    })
    .join('');
  const [low, high] = [min, max].map((value) =>
    formatQuantity({ name: 'minimum', value, unit: unitOf(frame) }),
  );
  return (
    <figure className="profile">
      <figcaption>{high}</figcaption>
      <svg viewBox={`0 0 ${WIDTH} ${HEIGHT}`} role="img" aria-label={`Profile from ${low} to ${high}`}>
        <path d={path} />
      </svg>
      <div>{low}</div>
    </figure>
  );
}
