import type { ReactElement } from 'react';
import { colourMapNames } from '#app/imaging/colour-maps';
import { may } from '../../platform/access';
import { Button } from '../../ui/components/Button';
import { wordedMenu } from '../../ui/components/worded-menu';
import { NumberField } from '../volume';
import { adjustMap, removeMaps, type LaidMap } from './laid-maps';

const LEAST_WIDTH = 0.01;
const MOST_VALUE = 1e9;

function Colours({ map, unit }: { map: LaidMap; unit: string }): ReactElement {
  const { fusion } = map;
  const window = fusion.window!;
  const colours = colourMapNames.map((name) => ({
    label: name,
    checked: name === fusion.map,
    run: () => adjustMap(map, { map: name }),
  }));
  return (
    <>
      <NumberField
        label="From"
        unit={unit}
        value={window.min}
        min={-MOST_VALUE}
        max={window.max - LEAST_WIDTH}
        onChange={(min) => adjustMap(map, { window: { ...window, min } })}
      />
      <NumberField
        label="To"
        unit={unit}
        value={window.max}
        min={window.min + LEAST_WIDTH}
        max={MOST_VALUE}
        onChange={(max) => adjustMap(map, { window: { ...window, max } })}
      />
      <label>
        Opacity
        <input
          type="range"
          value={Math.round(fusion.opacity * 100)}
          onChange={({ target }) => adjustMap(map, { opacity: target.valueAsNumber / 100 })}
        />
      </label>
      {wordedMenu(`Colours: ${fusion.map}`, colours)}
    </>
  );
}

export function MapControls({ map, onSave }: { map: LaidMap; onSave(): void }): ReactElement {
  const { plan, volume, note } = map;
  return (
    <div className="map-controls" role="group" aria-label={plan.title}>
      <b>{plan.title}</b>
      {typeof volume === 'string' ? (
        <p>It can be saved, but not laid over the images. {volume}</p>
      ) : (
        <Colours map={map} unit={volume.like.unit} />
      )}
      <div className="map-actions">
        {may('objects.store') && <Button onClick={onSave}>Save as a series</Button>}
        <Button onClick={() => removeMaps((one) => one === map)}>Remove</Button>
      </div>
      <p className="muted">{`${plan.method} ${typeof volume === 'string' ? '' : note}`}</p>
    </div>
  );
}
