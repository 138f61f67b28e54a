import type { ReactElement } from 'react';
import { formatDate } from '#app/dicom/format';
import { colourMaps, type ColourMap } from '#app/imaging/colour-maps';
import { emissionName, uptakeScale, windowOf } from '#app/volume/fusion/fusion';
import { CommandButton } from '../../../commands/CommandButton';
import { volumes } from '../../../pixels/frames';
import { isAnatomy, isPet, titleOf } from '../../../pixels/pet';
import { baseOf } from '../../../pixels/stacks';
import { useVolumes } from '../../../pixels/use-volumes';
import { Button } from '../../../ui/components/Button';
import type { MenuEntry } from '../../../ui/components/Menu';
import { attempt } from '../../../ui/components/toast';
import { wordedMenu } from '../../../ui/components/worded-menu';
import { studiesOf } from '../../../viewer/api';
import type { TabProps } from '../../../viewer/extensions';
import { tabState, useViewer } from '../../../viewer/store';
import type { Shown } from '../cells';
import { NumberField } from '../NumberField';
import {
  adjustFusion,
  alignedPetsOf,
  chooseSeries,
  fusedCell,
  fusedPet,
  isBlend,
  removeFusion,
  type Partner,
} from './open';

const LEAST_WIDTH = 0.01;
const MOST_VALUE = 1e9;

function Controls({ cell }: { cell: Shown }): ReactElement {
  const { tabId, study, stack, view } = cell;
  const [fusion, pet] = [view.fusion!, fusedPet(cell)];
  useVolumes(tabId, pet ? [pet] : []);
  const volume = pet && volumes.peek(pet)?.volume;
  const window = volume && windowOf(fusion, volume);
  const unit = volume ? uptakeScale(volume).unit : '';
  const name = emissionName(pet?.series.modality);
  const series = (partners: Partner[]): MenuEntry[] =>
    partners.map((partner) => {
      const { stack: one, aligned } = partner;
      const checked = one === pet || one === baseOf(stack);
      const date = aligned && `, ${formatDate(studiesOf(tabId)[aligned.studyUid]!.row.date)}`;
      return {
        label: `${one.series.modality}: ${titleOf(one)}${date ?? ''}`,
        checked,
        run: () => checked || attempt('Could not fuse', () => chooseSeries(cell, partner)),
      };
    });
  const aligned = alignedPetsOf(cell);
  const own = (wanted: typeof isPet): Partner[] =>
    study.stacks
      .filter((one) => wanted(one) && !aligned.some((other) => other.stack === one))
      .map((one) => ({ stack: one }));
  const maps = (Object.keys(colourMaps) as ColourMap[]).map((map) => ({
    label: map,
    checked: map === fusion.map,
    run: () => adjustFusion(cell, { map }),
  }));
  return (
    <div className="viewer-toolbar volume-bar" role="toolbar" aria-label="Fusion">
      {!isBlend(cell) &&
        wordedMenu('Fused series', [
          ...series([...own(isPet), ...aligned]),
          'separator',
          ...series(own(isAnatomy)),
        ])}
      {wordedMenu(`Colours: ${fusion.map}`, maps)}
      <hr />
      <label>
        {name} opacity
        <input
          type="range"
          value={Math.round(fusion.opacity * 100)}
          onChange={({ target }) => adjustFusion(cell, { opacity: target.valueAsNumber / 100 })}
        />
      </label>
      {window && (
        <>
          <NumberField
            label="From"
            unit=""
            value={window.min}
            min={isBlend(cell) ? -MOST_VALUE : 0}
            max={window.max - LEAST_WIDTH}
            onChange={(min) => adjustFusion(cell, { window: { ...window, min } })}
          />
          <NumberField
            label="To"
            unit={unit}
            value={window.max}
            min={window.min + LEAST_WIDTH}
            max={MOST_VALUE}
            onChange={(max) => adjustFusion(cell, { window: { ...window, max } })}
          />
        </>
      )}
      <hr />
      {!fusion.aligned && <CommandButton id="sphereTool" text={name === 'PET' ? 'SUV sphere' : 'Sphere'} />}
      <span className="spacer" />
      <Button variant="quiet" onClick={() => removeFusion(tabId)}>
        Remove {name}
      </Button>
    </div>
  );
}

/** A toolbar of its own, while a viewport of the tab is fused. */
export function FusionBar({ tabId }: TabProps): ReactElement | undefined {
  useViewer(
    (state) => tabState(tabId, state).cells.some(({ view }) => view?.fusion) && tabState(tabId, state),
  );
  const cell = fusedCell(tabId);
  return cell && <Controls cell={cell} />;
}
