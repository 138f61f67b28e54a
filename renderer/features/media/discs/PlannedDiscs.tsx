import type { ReactElement } from 'react';
import { MEGABYTE, usedBytes, type ExportPlan, type PlannedDisc } from '#app/contract/media/export';
import { count } from '../../../platform/count';
import { Banner } from '../../../ui/components/Banner';

const MOST_SHOWN = 50;
const MOST_LINES = 9;

const megabytes = (bytes: number): string =>
  (bytes / MEGABYTE).toLocaleString(undefined, { maximumFractionDigits: bytes < 10 * MEGABYTE ? 1 : 0 });

/** Lines are dropped from the middle, so that the last, with the disc's number, stays. */
const abridged = (label: string[]): string[] =>
  label.length > MOST_LINES ? [...label.slice(0, MOST_LINES - 2), '…', label.at(-1)!] : label;

function Disc({ disc, named }: { disc: PlannedDisc; named: boolean }): ReactElement {
  const { medium, capacity, profile, objects, label, volumeName, destination } = disc;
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
      {named && <p className="muted selectable disc-path">{destination}</p>}
      <div className="disc-label" aria-label="Label">
        {abridged(label).map((line, i) => (
          <p key={i} className="ellipsis">
            {line}
          </p>
        ))}
      </div>
    </li>
  );
}

/** `named` shows the file or folder that each disc becomes. */
export function PlannedDiscs({
  plan: { discs, notices },
  named,
}: {
  plan: ExportPlan;
  named: boolean;
}): ReactElement {
  return (
    <>
      {notices.map(({ message, blocking }, i) => (
        <Banner key={i} tone={blocking ? 'error' : 'warning'}>
          {message}
        </Banner>
      ))}
      <ul className="disc-list" aria-label="Discs">
        {discs.slice(0, MOST_SHOWN).map((disc, i) => (
          <Disc key={i} disc={disc} named={named} />
        ))}
      </ul>
      {discs.length > MOST_SHOWN && <p className="muted">And {discs.length - MOST_SHOWN} more.</p>}
    </>
  );
}
