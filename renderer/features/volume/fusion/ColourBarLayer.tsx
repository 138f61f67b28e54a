import { useId, type ReactElement } from 'react';
import { colourMaps } from '#app/imaging/colour-maps';
import type { LayerProps } from '../../../viewer/extensions';

const WIDTH = 10;
const MOST_HEIGHT = 160;

const rounded = (value: number): number => Number(value.toPrecision(4));

/** The colours of a fused PET, with the values at their ends. */
export function ColourBarLayer({ additions: { colourBar }, size }: LayerProps): ReactElement | undefined {
  const id = useId();
  if (!colourBar) return undefined;
  const { map, min, max, unit } = colourBar;
  const [width, height] = [size.width / devicePixelRatio, size.height / devicePixelRatio];
  const length = Math.min(MOST_HEIGHT, height / 4);
  const top = (height - length) / 2;
  // It clears the edge's letter, which grows with the window.
  const left = Math.max(30, innerHeight / 44);
  const stops = colourMaps[map];
  return (
    <svg
      viewBox={`0 0 ${width} ${height}`}
      role="img"
      aria-label={`Colour bar: ${rounded(min)} to ${rounded(max)} ${unit}`.trim()}
    >
      <linearGradient id={id} x1={0} y1={1} x2={0} y2={0}>
        {stops.map((colour, i) => (
          <stop key={i} offset={i / (stops.length - 1)} stopColor={`rgb(${colour.join()})`} />
        ))}
      </linearGradient>
      <rect x={left} y={top} width={WIDTH} height={length} fill={`url(#${id})`} stroke="#888" />
      <g fill="#eee" stroke="#000" strokeWidth={3} paintOrder="stroke" fontSize={12} fontFamily="sans-serif">
        <text x={left - 6} y={top - 6}>{`${rounded(max)} ${unit}`}</text>
        <text x={left} y={top + length + 15}>
          {rounded(min)}
        </text>
      </g>
    </svg>
  );
}
