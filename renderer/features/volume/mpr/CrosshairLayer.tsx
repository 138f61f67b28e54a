import type { ReactElement } from 'react';
import type { Displayed } from '../../../viewer/displayed';
import { useViewer } from '../../../viewer/store';
import { useVolumeCells } from '../cells';
import { armsOf, colourOf, edgeMargin } from './arms';
import { crosshairOn } from './planes';

/** CSS pixels left clear about the centre, so that the lines do not hide what they point at. */
const CLEARING = 14;

function Lines(shown: Displayed): ReactElement | undefined {
  const crosshair = crosshairOn(shown, useVolumeCells(shown.tabId));
  if (!crosshair) return undefined;
  const { centre, arms } = armsOf(crosshair, shown);
  const { width, height } = shown.size;
  const pixel = devicePixelRatio;
  const [clip, margin] = [`crosshair-${shown.cell}`, edgeMargin()];
  const [near, far] = [CLEARING * pixel, Math.hypot(width, height) + Math.hypot(...centre)];
  return (
    <svg viewBox={`0 0 ${width} ${height}`} preserveAspectRatio="none" fill="none" aria-hidden>
      {arms.length > 0 && <rect width={width} height={2 * pixel} fill={colourOf(crosshair, crosshair.own)} />}
      <clipPath id={clip}>
        <rect
          x={margin}
          y={margin}
          width={Math.max(0, width - 2 * margin)}
          height={Math.max(0, height - 2 * margin)}
        />
      </clipPath>
      {arms.map(({ cell, along, reach, knobs }) => (
        <g key={cell.cell} className="crosshair" stroke={colourOf(crosshair, cell)} strokeWidth={pixel}>
          <g clipPath={`url(#${clip})`}>
            <g transform={`matrix(${along.join(' ')} ${-along[1]} ${along[0]} ${centre.join(' ')})`}>
              <path d={`M${near} 0H${far}M${-near} 0H${-far}`} />
              {reach > 0 && (
                <path
                  d={`M${-far} ${reach}H${far}M${-far} ${-reach}H${far}`}
                  strokeDasharray={4 * pixel}
                  opacity={0.7}
                />
              )}
            </g>
          </g>
          {knobs.map(([x, y], i) => (
            <circle key={i} cx={x} cy={y} r={4 * pixel} fill={colourOf(crosshair, cell)} />
          ))}
        </g>
      ))}
    </svg>
  );
}

/** The other planes of an MPR. Each line has the colour of the bar atop its own viewport. */
export function CrosshairLayer(shown: Displayed): ReactElement | false {
  const wanted = useViewer((state) => state.referenceLines);
  return wanted && shown.stack.derived?.recipe.kind === 'planes' && <Lines {...shown} />;
}
