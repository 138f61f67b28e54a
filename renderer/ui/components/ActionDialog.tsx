import { useId, type FormEvent, type ReactElement, type ReactNode } from 'react';
import { Button } from './Button';
import { Dialog, type DialogProps } from './Dialog';

export interface ActionDialogProps extends Omit<DialogProps, 'footer' | 'closeLabel'> {
  /** The main button's label. */
  action: string;
  danger?: boolean;
  disabled?: boolean;
  /** A button at the other end, such as Test. */
  aside?: ReactNode;
  /** Left out by a dialog that shows its failures elsewhere. */
  problem?: string;
  /** Whether Enter in a field runs the action too. */
  isForm?: boolean;
  /** Of the element around the children. */
  className?: string;
  onAction(): unknown;
}

/** A dialog that ends in Cancel or in one action. */
export function ActionDialog(props: ActionDialogProps): ReactElement {
  const { action, danger, disabled, aside, problem, isForm, className, onAction, children, ...rest } = props;
  const form = useId();
  const submit = (event: FormEvent): void => {
    event.preventDefault();
    if (!disabled) onAction();
  };
  const footer = (
    <>
      {aside}
      <span className="spacer problem" role={problem === undefined ? undefined : 'alert'}>
        {problem}
      </span>
      <Button onClick={rest.onClose}>Cancel</Button>
      <Button
        variant={danger ? 'danger' : 'primary'}
        disabled={disabled}
        {...(isForm ? { type: 'submit', form } : { onClick: () => onAction() })}
      >
        {action}
      </Button>
    </>
  );
  const Body = isForm ? 'form' : 'div';
  return (
    <Dialog {...rest} footer={footer}>
      {children && (
        <Body className={className} {...(isForm && { id: form, onSubmit: submit })}>
          {children}
        </Body>
      )}
    </Dialog>
  );
}
