import { useEffect, type ReactElement } from 'react';
import type { Drive, Drives, ExportTarget } from '#app/contract/media/export';
import { shell } from '../../../platform/shell';
import { useRequest } from '../../../platform/transport';
import { Button } from '../../../ui/components/Button';
import { attempt } from '../../../ui/components/toast';
import { changeOrder, useOrder, type Order } from './store';

const LOOK_EVERY_MS = 3000;

const kindWords: Record<ExportTarget['kind'], string> = {
  drive: 'CD or DVD',
  usb: 'USB drive',
  'dvd-ram': 'DVD-RAM',
  iso: 'ISO image',
  zip: 'ZIP',
  folder: 'Folder',
};

const stateWords: Record<Drive['state'], string> = {
  empty: 'no disc',
  blank: 'blank',
  open: 'open for more',
  closed: 'finalized',
  mounted: 'ready',
  busy: 'busy',
};

const setPlace = (kind: Order['kind'], place: string): void =>
  changeOrder({ places: { ...useOrder.getState().places, [kind]: place } });

async function browse(kind: Order['kind']): Promise<void> {
  const path =
    kind === 'iso' || kind === 'zip'
      ? await shell.request('shell.chooseSavePath', {
          name: `export.${kind}`,
          filters: [{ name: kindWords[kind], extensions: [kind] }],
        })
      : (await shell.request('shell.choosePaths', { kind: 'folder' }))[0];
  if (!path) return;
  changeOrder({ kind, picked: true });
  setPlace(kind, path);
}

function DriveChoice({ kind }: { kind: 'drive' | 'usb' | 'dvd-ram' }): ReactElement {
  const place = useOrder((order) => order.places[kind]);
  const { data, error, refresh } = useRequest('media.drives', {});
  useEffect(() => {
    const timer = setInterval(refresh, LOOK_EVERY_MS);
    return () => clearInterval(timer);
  }, [refresh]);
  const drives = data?.drives.filter((drive) => drive.kind === (kind === 'drive' ? 'optical' : kind)) ?? [];
  const first = drives[0]?.id;
  useEffect(() => void (!place && first && setPlace(kind, first)), [kind, place, first]);
  if (drives.length === 0 && !place)
    return (
      <p className="muted">
        {error || (data && ((kind === 'drive' && data.cannotBurn) || 'No drive was found.'))}
      </p>
    );
  return (
    <select aria-label="Drive" value={place} onChange={({ target }) => setPlace(kind, target.value)}>
      {!drives.some(({ id }) => id === place) && <option>{place}</option>}
      {drives.map(({ id, name, state }) => (
        <option key={id} value={id}>
          {name}: {stateWords[state]}
        </option>
      ))}
    </select>
  );
}

/** A burner, else a drive that is plugged in, else an image to burn elsewhere. */
function likelyKind({ drives }: Drives): Order['kind'] {
  if (drives.some(({ kind }) => kind === 'optical')) return 'drive';
  return drives.some(({ kind }) => kind === 'usb') ? 'usb' : 'iso';
}

export function Destination(): ReactElement {
  const order = useOrder();
  const { kind, picked, places, medium = 'auto' } = order;
  const found = useRequest('media.drives', picked ? null : {}).data;
  useEffect(() => void (found && !picked && changeOrder({ kind: likelyKind(found) })), [found, picked]);
  const tick = (key: 'finalize' | 'append' | 'atRoot', label: string): ReactElement => (
    <label className="tick">
      <input
        type="checkbox"
        checked={order[key]}
        onChange={({ target }) => changeOrder({ [key]: target.checked })}
      />
      {label}
    </label>
  );
  return (
    <section className="card stacked" aria-label="Destination">
      <h2>Write to</h2>
      <div className="disc-line" role="radiogroup" aria-label="Kind of destination">
        {Object.entries(kindWords).map(([name, words]) => (
          <label key={name} className="tick">
            <input
              type="radio"
              name="disc-kind"
              checked={name === kind}
              onChange={() => changeOrder({ kind: name as Order['kind'], picked: true })}
            />
            {words}
          </label>
        ))}
      </div>
      <div className="disc-line">
        {kind === 'drive' || kind === 'usb' || kind === 'dvd-ram' ? (
          <DriveChoice kind={kind} />
        ) : (
          <span className="ellipsis spacer selectable" title={places[kind]}>
            {places[kind] ?? 'Not chosen yet'}
          </span>
        )}
        {kind !== 'drive' && (
          <Button onClick={() => void attempt('Could not choose', () => browse(kind))}>Choose…</Button>
        )}
      </div>
      <div className="disc-line">
        {(kind === 'drive' || kind === 'iso') && (
          <label className="tick">
            Medium
            <select
              value={medium}
              onChange={({ target }) => changeOrder({ medium: target.value as Order['medium'] })}
            >
              <option value="auto">The smallest that fits</option>
              <option value="cd">CD</option>
              <option value="dvd">DVD</option>
            </select>
          </label>
        )}
        <label className="tick">
          Split at
          <input
            type="number"
            className="megabytes"
            min={1}
            max={1e8}
            defaultValue={order.capacityMegabytes}
            onChange={({ target }) =>
              changeOrder({
                capacityMegabytes: target.value && target.validity.valid ? target.valueAsNumber : undefined,
              })
            }
          />
          MB
        </label>
      </div>
      {kind === 'drive' && tick('finalize', 'Finalize the disc, so that nothing can be added')}
      {kind === 'drive' && tick('append', 'Add to the open disc in the drive')}
      {kind === 'usb' && tick('atRoot', 'At the drive’s root, and not in a new folder')}
    </section>
  );
}
