import './forms.css';
import type { ReactElement } from 'react';
import { ActionDialog, type ActionDialogProps } from '../components/ActionDialog';

type Props = Omit<ActionDialogProps, 'action'> & { action?: string | undefined };

/** The dialog and the buttons around the rows of a form. */
export function FormFrame({ action = 'Save', ...rest }: Props): ReactElement {
  return <ActionDialog wide isForm className="node-form" action={action} {...rest} />;
}
