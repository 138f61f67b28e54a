import type { ReactElement } from 'react';
import type { ExportPlan, ExtraName, MediaSettings } from '#app/contract/media/export';
import { Tick } from '../../../ui/components/Tick';
import { DeidentifyChoice, type Chosen } from '../../deidentify';
import { changeOrder, useDiscOrder } from './store';

const extraWords: Record<ExtraName, string> = {
  viewer: 'Add a viewer that opens in a browser',
  reports: 'Add the reports as web pages and PDFs',
};

interface Props {
  chosen: Chosen;
  settings: MediaSettings;
  plan: ExportPlan | undefined;
}

export function Options({ chosen, settings, plan }: Props): ReactElement {
  const {
    extras = settings.extras,
    syntax = settings.syntax,
    volumeName,
    mixPatients = false,
    deidentification,
  } = useDiscOrder();
  const tick = (label: string, checked: boolean, set: (checked: boolean) => void): ReactElement => (
    <Tick key={label} checked={checked} onChange={set}>
      {label}
    </Tick>
  );
  return (
    <section className="card stacked" aria-label="Options">
      <h2>Options</h2>
      <label className="tick">
        Volume name
        <input
          maxLength={16}
          placeholder={plan?.discs[0]?.volumeName}
          value={volumeName ?? ''}
          onChange={({ target }) =>
            changeOrder({ volumeName: target.value.toUpperCase().replace(/[^A-Z0-9_]/g, '_') || undefined })
          }
        />
      </label>
      {tick('Decompress, so that every reader can open it', syntax === 'explicit', (on) =>
        changeOrder({ syntax: on ? 'explicit' : 'stored' }),
      )}
      {(Object.entries(extraWords) as [ExtraName, string][]).map(([name, words]) =>
        tick(words, extras.includes(name), (on) =>
          changeOrder({ extras: on ? [...extras, name] : extras.filter((one) => one !== name) }),
        ),
      )}
      <DeidentifyChoice
        chosen={chosen}
        value={deidentification}
        // A name that was typed for the real patient must not go on the de-identified disc.
        onChange={(value) => changeOrder({ deidentification: value, volumeName: undefined })}
      />
      {(mixPatients || (plan?.patients ?? 0) > 1) &&
        tick('Let different patients share a disc', mixPatients, (on) => changeOrder({ mixPatients: on }))}
    </section>
  );
}
