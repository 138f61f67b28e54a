import { X } from 'lucide-react';
import { Dialog as Radix } from 'radix-ui';
import type { KeyboardEvent, ReactElement, ReactNode } from 'react';
import { create } from 'zustand';
import { Button, IconButton } from './Button';

export interface DialogProps {
  title: string;
  description?: string;
  /** Buttons, with the main one last. */
  footer?: ReactNode;
  /** In place of `footer`: the label of a single button, which closes the dialog. */
  closeLabel?: string;
  wide?: boolean;
  onClose(): void;
  children?: ReactNode;
}

/** A modal dialog, open for as long as it is mounted. Focus starts on its first control. */
export function Dialog(props: DialogProps): ReactElement {
  const { title, description, closeLabel, wide, onClose, children } = props;
  const footer = closeLabel ? <Button onClick={onClose}>{closeLabel}</Button> : props.footer;
  const focusFirstControl = (event: Event): void => {
    event.preventDefault();
    const dialog = event.currentTarget as HTMLElement;
    const first = dialog.querySelector<HTMLElement>(
      ':is(.dialog-body, footer) :is(input, select, textarea, button):enabled',
    );
    (first ?? dialog).focus();
  };
  // Radix gives Esc to its newest layer alone, which may be a toast.
  const closeOnEscape = ({ key, defaultPrevented, currentTarget, target }: KeyboardEvent): void => {
    if (key === 'Escape' && !defaultPrevented && currentTarget.contains(target as Node)) onClose();
  };
  return (
    <Radix.Root open onOpenChange={onClose}>
      <Radix.Portal>
        <Radix.Overlay className="dialog-overlay">
          <Radix.Content
            className={wide ? 'dialog wide' : 'dialog'}
            onOpenAutoFocus={focusFirstControl}
            onKeyDown={closeOnEscape}
            {...(description ? {} : { 'aria-describedby': undefined })}
          >
            <header>
              <Radix.Title>{title}</Radix.Title>
              <IconButton icon={X} label="Close" shortcut="Esc" onClick={onClose} />
            </header>
            {description && (
              <Radix.Description className="dialog-description">{description}</Radix.Description>
            )}
            {children && <div className="dialog-body">{children}</div>}
            {footer && <footer>{footer}</footer>}
          </Radix.Content>
        </Radix.Overlay>
      </Radix.Portal>
    </Radix.Root>
  );
}

const useQueue = create<{ id: number; element: ReactElement }[]>(() => []);
let nextId = 1;

/** Shows a dialog from outside React. It waits until any earlier one has closed. */
export function showDialog(render: (close: () => void) => ReactElement): void {
  const id = nextId++;
  const close = (): void => useQueue.setState((queue) => queue.filter((entry) => entry.id !== id), true);
  useQueue.setState((queue) => [...queue, { id, element: render(close) }], true);
}

export function DialogHost(): ReactElement | undefined {
  const first = useQueue((queue) => queue[0]);
  return first && <div key={first.id}>{first.element}</div>;
}
