import { useEffect, useState, type ReactElement } from 'react';
import { messageOf } from '#app/base/errors';
import { formatQuantity } from '#app/objects/markup/labels';
import { kinds, type Markup } from '#app/objects/markup/markup';
import { figureOf } from '#app/objects/markup/measure';
import { curveOf, type Curve } from '#app/view/curves';
import type { Phases } from '#app/view/maps';
import { readStoredFrame } from '../../pixels/stored-frames';

const [WIDTH, HEIGHT, MARGIN] = [240, 90, 5];

interface Props {
  source: string;
  phases: Phases;
  markup: Markup;
  /** The phase and slice that it was drawn on, from 0. */
  phase: number;
  index: number;
  /** The phase on show. */
  shown: number;
}

function Plot({ points, along, unit, shown }: Curve & { shown: number }): ReactElement {
  const means = points.flatMap(({ mean }) => mean ?? []);
  if (means.length === 0) return <p className="muted">It holds no values.</p>;
  const xs = points.map(({ x }) => x);
  const [low, high, first, last] = [Math.min(...means), Math.max(...means), Math.min(...xs), Math.max(...xs)];
  const dots = points.flatMap(({ x, mean }, i) =>
    mean === undefined
      ? []
      : {
          i,
          cx: MARGIN + ((x - first) / (last - first || 1)) * (WIDTH - 2 * MARGIN),
          cy: HEIGHT - MARGIN - ((mean - low) / (high - low || 1)) * (HEIGHT - 2 * MARGIN),
        },
  );
  const worded = (value: number | undefined): string =>
    value === undefined ? 'No such slice' : formatQuantity({ name: 'mean', value, unit });
  const tidy = (x: number): number => Number(x.toFixed(1));
  return (
    <>
      <div>{worded(high)}</div>
      <svg
        viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
        role="img"
        aria-label={`Means from ${worded(low)} to ${worded(high)}`}
      >
        <polyline points={dots.map(({ cx, cy }) => `${cx},${cy}`).join(' ')} />
        {dots.map(({ i, ...at }) => (
          <circle key={i} {...at} r={i === shown ? 4 : 2} />
        ))}
      </svg>
      <div className="curve-foot">
        <span>{worded(low)}</span>
        <span>{`${along}: ${tidy(first)} to ${tidy(last)}`}</span>
      </div>
      <details>
        <summary>Values</summary>
        <table>
          <thead>
            <tr>
              <th>{along}</th>
              <th>Mean</th>
            </tr>
          </thead>
          <tbody>
            {points.map(({ x, mean }, i) => (
              <tr key={i}>
                <td>{tidy(x)}</td>
                <td>{worded(mean)}</td>
              </tr>
            ))}
          </tbody>
        </table>
      </details>
    </>
  );
}

/** A region's mean in every phase. */
export function CurvePlot({ source, phases, markup, phase, index, shown }: Props): ReactElement {
  const [result, setResult] = useState<{ markup: Markup; phases: Phases; curve: Curve | string }>();
  useEffect(() => {
    const stop = new AbortController();
    void curveOf(phases, [phase, index], figureOf(markup)!, ({ uid, frame }) => {
      stop.signal.throwIfAborted();
      return readStoredFrame({ source, uid, frame }, false);
    })
      .catch(messageOf)
      .then((curve) => stop.signal.aborted || setResult({ markup, phases, curve }));
    return () => stop.abort();
  }, [source, phases, markup, phase, index]);
  const curve = result?.markup === markup && result.phases === phases ? result.curve : 'Reading…';
  return (
    <figure className="curve">
      <figcaption>{`${markup.text || kinds[markup.kind].label}, image ${index + 1}`}</figcaption>
      {typeof curve === 'string' ? <p>{curve}</p> : <Plot {...curve} shown={shown} />}
    </figure>
  );
}
