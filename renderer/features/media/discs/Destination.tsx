import { useEffect, type ReactElement } from 'react';
import type { Drive, Drives, ExportTarget } from '#app/contract/media/export';
import { shell } from '../../../platform/shell';
import { useRequest } from '../../../platform/transport';
import { Button } from '../../../ui/components/Button';
import { Select } from '../../../ui/components/Select';
import { Tick } from '../../../ui/components/Tick';
import { attempt } from '../../../ui/components/toast';
import { useInterval } from '../../../ui/hooks';
import { changeOrder, useDiscOrder, type DiscOrder } from './store';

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

const setPlace = (kind: DiscOrder['kind'], place: string): void =>
  changeOrder({ places: { ...useDiscOrder.getState().places, [kind]: place } });

async function browse(kind: DiscOrder['kind']): Promise<void> {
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
  const place = useDiscOrder((order) => order.places[kind]);
  const { data, error, refresh } = useRequest('media.drives', {});
  useInterval(refresh, LOOK_EVERY_MS);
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
function likelyKind({ drives }: Drives): DiscOrder['kind'] {
  if (drives.some(({ kind }) => kind === 'optical')) return 'drive';
  return drives.some(({ kind }) => kind === 'usb') ? 'usb' : 'iso';
}

export function Destination(): ReactElement {
  const order = useDiscOrder();
  const { kind, picked, places, medium = 'auto' } = order;
  const found = useRequest('media.drives', picked ? null : {}).data;
  useEffect(() => void (found && !picked && changeOrder({ kind: likelyKind(found) })), [found, picked]);
  const tick = (key: 'finalize' | 'append' | 'atRoot', label: string): ReactElement => (
    <Tick checked={order[key]} onChange={(on) => changeOrder({ [key]: on })}>
      {label}
    </Tick>
  );
  return (
    <section className="card stacked" aria-label="Destination">
      <h2>Write to</h2>
      <div className="disc-line" role="radiogroup" aria-label="Kind of destination">
        {Object.entries(kindWords).map(([name, words]) => (
          <Tick
            key={name}
            group="disc-kind"
            checked={name === kind}
            onChange={() => changeOrder({ kind: name as DiscOrder['kind'], picked: true })}
          >
            {words}
          </Tick>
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
            <Select
              value={medium}
              options={{ auto: 'The smallest that fits', cd: 'CD', dvd: 'DVD' }}
              onChange={(chosen) => changeOrder({ medium: chosen })}
            />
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
