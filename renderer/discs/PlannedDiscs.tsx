import type { ReactElement } from 'react';
import { MEGABYTE, usedBytes, type ExportPlan, type PlannedDisc } from '#app/contract/media';
import { Banner } from '../components/Banner';
import { count } from '../count';

const MOST_SHOWN = 50;

const megabytes = (bytes: number): string =>
  (bytes / MEGABYTE).toLocaleString(undefined, { maximumFractionDigits: bytes < 10 * MEGABYTE ? 1 : 0 });

function Disc({ disc }: { disc: PlannedDisc }): ReactElement {
  const { medium, capacity, profile, objects, label, volumeName } = disc;
  const used = usedBytes(disc);
  return (
    <li className="planned-disc">
      <div className="disc-line">
        <strong className="ellipsis spacer">
          {[medium?.toUpperCase(), volumeName].filter(Boolean).join(' ')}
        </strong>
        <span>
          {capacity === null ? `${megabytes(used)} MB` : `${megabytes(used)} of ${megabytes(capacity)} MB`}
        </span>
      </div>
      {capacity !== null && (
        <progress aria-label={`Space used on ${volumeName}`} max={capacity} value={used} />
      )}
      <p className="muted">{[count(objects, 'object'), profile].filter(Boolean).join(' · ')}</p>
      <div className="disc-label" aria-label="Label">
        {label.slice(0, 8).map((line, i) => (
          <p key={i} className="ellipsis">
            <bdi>{line}</bdi>
          </p>
        ))}
      </div>
    </li>
  );
}

export function PlannedDiscs({ plan: { discs, notices } }: { plan: ExportPlan }): ReactElement {
  return (
    <>
      {notices.map(({ message, blocking }, i) => (
        <Banner key={i} tone={blocking ? 'error' : 'warning'}>
          {message}
        </Banner>
      ))}
      <ul className="disc-list" aria-label="Discs">
        {discs.slice(0, MOST_SHOWN).map((disc, i) => (
          <Disc key={i} disc={disc} />
        ))}
      </ul>
      {discs.length > MOST_SHOWN && <p className="muted">And {discs.length - MOST_SHOWN} more.</p>}
    </>
  );
}
