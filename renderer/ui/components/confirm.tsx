import { ActionDialog } from './ActionDialog';
import { showDialog } from './Dialog';

export interface Question {
  title: string;
  message: string;
  /** The label of the button that goes ahead, such as "Delete". */
  action: string;
  danger?: boolean;
}

/** Whether the user chose to go ahead. */
export function confirm({ title, message, action, danger }: Question): Promise<boolean> {
  return new Promise((resolve) =>
    showDialog((close) => {
      const answer = (yes: boolean) => (): void => {
        close();
        resolve(yes);
      };
      return (
        <ActionDialog
          title={title}
          description={message}
          action={action}
          danger={danger}
          onAction={answer(true)}
          onClose={answer(false)}
        />
      );
    }),
  );
}
