import { ChevronDown, ChevronRight } from 'lucide-react';
import { useState, type ReactElement } from 'react';
import { dotted } from '#app/base/bidi';
import type { SeriesRow } from '#app/imaging/references';
import { seriesName } from '#app/view/study';
import { count } from '../../../platform/count';
import { IconButton } from '../../../ui/components/Button';
import { Tick } from '../../../ui/components/Tick';
import { objectLabel } from '../../../ui/labels';

interface Props {
  /** Instance UIDs. */
  picked: ReadonlySet<string>;
  onPick(uids: string[], picked: boolean): void;
}

export function ObjectsTick({
  uids,
  label,
  picked,
  onPick,
}: Props & { uids: string[]; label: string }): ReactElement {
  const ticked = uids.filter((uid) => picked.has(uid)).length;
  const some = ticked > 0 && ticked < uids.length;
  return (
    <Tick
      ref={(box) => void (box && (box.indeterminate = some))}
      checked={ticked === uids.length}
      onChange={(on) => onPick(uids, on)}
    >
      <span className="ellipsis">{label}</span>
    </Tick>
  );
}

const uidsOf = ({ instances }: SeriesRow): string[] => instances.map(({ uid }) => uid);

function Series({ series, ...props }: Props & { series: SeriesRow }): ReactElement {
  const [open, setOpen] = useState(false);
  const name = seriesName(series);
  const label = dotted([name, series.modality, series.description, count(series.instances.length, 'object')]);
  return (
    <li>
      <div className="picker-line">
        <IconButton
          icon={open ? ChevronDown : ChevronRight}
          label={`Objects of ${name}`}
          aria-expanded={open}
          onClick={() => setOpen(!open)}
        />
        <ObjectsTick uids={uidsOf(series)} label={label} {...props} />
      </div>
      {open && (
        <div className="picker-objects">
          {series.instances
            .toSorted((a, b) => (a.instanceNumber ?? 0) - (b.instanceNumber ?? 0))
            .map(({ uid, sopClassUid, instanceNumber }) => (
              <ObjectsTick
                key={uid}
                uids={[uid]}
                label={objectLabel(sopClassUid, instanceNumber)}
                {...props}
              />
            ))}
        </div>
      )}
    </li>
  );
}

/** A study's series and objects, each with a tick. */
export function ObjectPicker({ series, ...props }: Props & { series: SeriesRow[] }): ReactElement {
  return (
    <ul className="picker" aria-label="What to send">
      <li className="picker-line">
        <ObjectsTick uids={series.flatMap(uidsOf)} label="The whole study" {...props} />
      </li>
      {series.map((one) => (
        <Series key={one.uid} series={one} {...props} />
      ))}
    </ul>
  );
}
