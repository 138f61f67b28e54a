import { ListChecks, X } from 'lucide-react';
import { useState, type ReactElement } from 'react';
import { count } from '../../../platform/count';
import { studyChanged, useRequest } from '../../../platform/transport';
import { Banner } from '../../../ui/components/Banner';
import { IconButton } from '../../../ui/components/Button';
import { studyLabel } from '../../../ui/labels';
import { ObjectPicker } from '../../transfer';
import { changeOrder, setEntries, useDiscOrder, type Entry } from './store';

function Study({ entry }: { entry: Entry }): ReactElement {
  const { row, part } = entry;
  const entries = useDiscOrder((order) => order.entries);
  const [open, setOpen] = useState(false);
  const { data: detail } = useRequest('studies.get', { source: row.source, uid: row.uid }, [
    studyChanged(row),
  ]);
  const all = detail?.series.flatMap(({ instances }) => instances.map(({ uid }) => uid)) ?? [];
  const picked = new Set(part ?? all);
  const pick = (uids: string[], on: boolean): void => {
    for (const uid of uids) picked[on ? 'add' : 'delete'](uid);
    const next = { row, part: all.every((uid) => picked.has(uid)) ? undefined : [...picked] };
    changeOrder({ entries: entries.map((one) => (one === entry ? next : one)) });
  };
  const { arriving, fault, heldCount, instanceCount } = detail?.study ?? row;
  return (
    <li>
      <div className="disc-line">
        <span className="ellipsis spacer" title={studyLabel(row)}>
          {studyLabel(row)}
        </span>
        <span className="muted">
          {part ? `${part.length} of ${instanceCount}` : count(instanceCount, 'object')}
        </span>
        <IconButton
          icon={ListChecks}
          label="Choose series and objects"
          pressed={open}
          onClick={() => setOpen(!open)}
        />
        <IconButton
          icon={X}
          label="Take off"
          onClick={() => setEntries(entries.filter((one) => one !== entry))}
        />
      </div>
      {(arriving || fault !== '' || heldCount > 0) && (
        <Banner tone="warning">This study may be incomplete. Only what is here now is written.</Banner>
      )}
      {open && detail && <ObjectPicker series={detail.series} picked={picked} onPick={pick} />}
    </li>
  );
}

export function Contents(): ReactElement {
  const entries = useDiscOrder((order) => order.entries);
  return (
    <section className="card" aria-label="Contents">
      <h2>Contents</h2>
      <ul className="disc-list">
        {entries.map((entry) => (
          <Study key={entry.row.uid} entry={entry} />
        ))}
      </ul>
    </section>
  );
}
