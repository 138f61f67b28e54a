import './forms.css';
import { useId, type ReactElement, type ReactNode } from 'react';
import { Button } from '../components/Button';
import { Dialog } from '../components/Dialog';

interface Props {
  title: string;
  description?: string | undefined;
  /** The main button's label. */
  action?: string | undefined;
  /** A button at the other end, such as Test. */
  aside?: ReactNode;
  /** Left out by a form that shows its failures elsewhere. */
  problem?: string;
  busy?: boolean;
  onSubmit(): unknown;
  onClose(): void;
  children: ReactNode;
}

/** The dialog and the buttons around the rows of a form. */
export function FormFrame(props: Props): ReactElement {
  const { title, description, action = 'Save', aside, problem, busy, onSubmit, onClose, children } = props;
  const form = useId();
  const buttons = (
    <>
      {aside}
      <span className="spacer problem" role={problem === undefined ? undefined : 'alert'}>
        {problem}
      </span>
      <Button onClick={onClose}>Cancel</Button>
      <Button variant="primary" type="submit" form={form} disabled={busy}>
        {action}
      </Button>
    </>
  );
  return (
    <Dialog wide title={title} description={description} onClose={onClose} footer={buttons}>
      <form
        id={form}
        className="node-form"
        onSubmit={(event) => {
          event.preventDefault();
          if (!busy) onSubmit();
        }}
      >
        {children}
      </form>
    </Dialog>
  );
}
