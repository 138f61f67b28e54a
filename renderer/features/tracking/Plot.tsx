import type { ReactElement } from 'react';
import { dateText, daysBetween } from '#app/analysis/track/course';
import type { Tracking } from '#app/analysis/track/history';
import { diameterOf } from '#app/analysis/track/lesion';
import { contributionOf } from '#app/analysis/track/recist';

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [820, 170, 52, 40, 10, 24];
const COLOURS = ['#5aa7e8', '#e0b05a', '#6cbf8b', '#c995e8', '#ec8078', '#62cfd0'];
/** A date's width. */
const LABEL_ROOM = 76;

interface Line {
  label: string;
  colour: string;
  width: number;
  /** In millimetres, for each time point. */
  values: (number | undefined)[];
}

function linesOf({ course: { lesions, points }, assessments }: Tracking): Line[] {
  const ofLesions = lesions.map((lesion, i): Line => {
    const values = points.map(({ findings }) => {
      const finding = findings.get(lesion.uid);
      const value =
        finding?.size && !finding.unusable
          ? diameterOf(lesion, finding.size)
          : contributionOf(lesion, finding);
      return typeof value === 'number' ? value : undefined;
    });
    return { label: lesion.name, colour: COLOURS[i % COLOURS.length]!, width: 1.25, values };
  });
  const sum = {
    label: 'Sum of targets',
    colour: 'var(--text)',
    width: 2.5,
    values: assessments.map((one) => one.sum),
  };
  return [sum, ...ofLesions].filter(({ values }) => values.some(Boolean));
}

/** Diameters against time, which is to scale. A line breaks where there is no figure. */
export function Plot({ tracking }: { tracking: Tracking }): ReactElement | false {
  const [{ points }, lines] = [tracking.course, linesOf(tracking)];
  if (points.length < 2 || lines.length === 0) return false;
  const days = points.map(({ date }) => daysBetween(points[0]!.date, date));
  const xs = days.map(
    (day, i) =>
      LEFT + (WIDTH - LEFT - RIGHT) * (days.at(-1)! > 0 ? day / days.at(-1)! : i / (days.length - 1)),
  );
  const most = Math.max(...lines.flatMap(({ values }) => values.map((value) => value ?? 0)));
  const step = [2, 5, 10, 20, 50, 100, 200].find((one) => most <= 4 * one) ?? Math.ceil(most / 4);
  const ticks = Array.from({ length: Math.ceil(most / step) + 1 }, (_, i) => i * step);
  const y = (value: number): number => HEIGHT - BOTTOM - ((HEIGHT - BOTTOM - TOP) * value) / ticks.at(-1)!;
  const labelled = xs.reduce<number[]>(
    (kept, x, i) => (kept.length === 0 || x - xs[kept.at(-1)!]! >= LABEL_ROOM ? [...kept, i] : kept),
    [],
  );
  return (
    <figure className="lesion-plot">
      <svg viewBox={`0 0 ${WIDTH} ${HEIGHT}`} role="img" aria-label="Diameters over time">
        {ticks.map((tick) => (
          <g key={tick}>
            <line x1={LEFT} x2={WIDTH - RIGHT} y1={y(tick)} y2={y(tick)} />
            <text x={LEFT - 8} y={y(tick) + 4} textAnchor="end">
              {tick} mm
            </text>
          </g>
        ))}
        {labelled.map((i) => (
          <text key={i} x={xs[i]} y={HEIGHT - 4} textAnchor="middle">
            {dateText(points[i]!.date)}
          </text>
        ))}
        {lines.map(({ colour, width, values }, n) => (
          <g key={n} fill={colour}>
            <path
              {...{ fill: 'none', stroke: colour, strokeWidth: width }}
              d={values
                .map((value, i) =>
                  value === undefined ? '' : `${values[i - 1] === undefined ? 'M' : 'L'}${xs[i]} ${y(value)}`,
                )
                .join('')}
            />
            {values.map(
              (value, i) =>
                value !== undefined && <circle key={i} cx={xs[i]} cy={y(value)} r={width + 1.5} />,
            )}
          </g>
        ))}
      </svg>
      <figcaption>
        {lines.map(({ label, colour }, n) => (
          <span key={n}>
            <i style={{ background: colour }} /> <bdi>{label}</bdi>
          </span>
        ))}
      </figcaption>
    </figure>
  );
}
