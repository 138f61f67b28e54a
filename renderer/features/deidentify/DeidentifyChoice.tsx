import './deidentify.css';
import { useState, type ReactElement } from 'react';
import type { Deidentification } from '#app/contract/deidentify/profiles';
import { Button } from '../../ui/components/Button';
import { Tick } from '../../ui/components/Tick';
import { DeidentifyDialog, type Chosen } from './DeidentifyDialog';

interface Props {
  chosen: Chosen;
  value: Deidentification | undefined;
  /** The profile that the destination node requires. */
  required?: string | undefined;
  onChange(value: Deidentification | undefined): void;
}

/** A tick for a form that sends or exports. It is set only once the user has seen the warnings. */
export function DeidentifyChoice({ chosen, value, required, onChange }: Props): ReactElement {
  const [open, setOpen] = useState(false);
  return (
    <div className="deidentify-choice">
      <Tick
        disabled={chosen.uids.length === 0 || !!required}
        checked={value !== undefined}
        onChange={() => (value ? onChange(undefined) : setOpen(true))}
      >
        {value ? `De-identify, with the profile ${value.profile}` : 'De-identify…'}
      </Tick>
      {value && (
        <Button variant="quiet" onClick={() => setOpen(true)}>
          Change…
        </Button>
      )}
      {open && (
        <DeidentifyDialog
          chosen={chosen}
          initial={value}
          fixedProfile={!!required}
          action="Use these choices"
          onClose={() => setOpen(false)}
          onDone={(made) => {
            onChange(made);
            setOpen(false);
          }}
        />
      )}
    </div>
  );
}
