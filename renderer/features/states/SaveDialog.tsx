import './states.css';
import { useState, type FormEvent, type ReactElement } from 'react';
import { messageOf } from '#app/base/errors';
import { LIBRARY } from '#app/contract/studies';
import { toContentLabel, type Identification } from '#app/objects/presentation/write-state';
import { Button } from '../../ui/components/Button';
import { Dialog } from '../../ui/components/Dialog';
import { Problem } from '../../ui/components/Problem';
import { attempt } from '../../ui/components/toast';
import type { Displayed, ViewerStudy } from '../../viewer/api';
import { saveState } from './save';

interface Props {
  study: ViewerStudy;
  displayed: Displayed;
  close(): void;
}

export function SaveDialog({ study, displayed, close }: Props): ReactElement {
  const [names, setNames] = useState<Identification>({ label: '', description: '' });
  const [busy, setBusy] = useState(false);
  const [problem, setProblem] = useState('');
  const submit = (event: FormEvent): void => {
    event.preventDefault();
    if (busy) return;
    if (study.row.source !== LIBRARY) {
      // Saving may first ask about importing the study, and only one dialog is shown at a time.
      close();
      return void attempt('Could not save the presentation state', () => saveState(study, displayed, names));
    }
    setBusy(true);
    saveState(study, displayed, names).then(close, (error: unknown) => {
      setBusy(false);
      setProblem(`Not saved. ${messageOf(error)}`);
    });
  };
  const { frame, view } = displayed;
  const losesTones =
    frame.kind !== 'grey' && (view.invert || (view.voi.kind === 'window' && view.voi.colour));
  return (
    <Dialog
      title="Save presentation state"
      description="Keeps this view of the series, and all the study’s markup, as DICOM that other viewers can show."
      onClose={() => busy || close()}
      footer={
        <>
          <Button disabled={busy} onClick={close}>
            Cancel
          </Button>
          <Button variant="primary" type="submit" form="save-state" disabled={busy}>
            {busy ? 'Saving…' : 'Save'}
          </Button>
        </>
      }
    >
      <form id="save-state" className="stacked" onSubmit={submit}>
        <label className="captioned">
          Label
          <input
            value={names.label}
            placeholder="UNNAMED"
            maxLength={16}
            onChange={({ target }) => setNames({ ...names, label: target.value })}
            onBlur={() => setNames({ ...names, label: toContentLabel(names.label) })}
          />
        </label>
        <label className="captioned">
          Description
          <input
            value={names.description}
            maxLength={64}
            onChange={({ target }) => setNames({ ...names, description: target.value })}
          />
        </label>
        {losesTones && (
          <p className="muted">A state for colour images cannot hold a window or an inversion.</p>
        )}
        {displayed.stack.derived && (
          <p className="muted">
            The state applies to the stored slices, and only Viewbox shows its markup on reformats. To show
            this view elsewhere, save a snapshot.
          </p>
        )}
        {view.subtraction && (
          <p className="muted">The state will show the images unsubtracted, in their own window.</p>
        )}
        <Problem text={problem} />
      </form>
    </Dialog>
  );
}
