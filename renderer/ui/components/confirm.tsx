import { Button } from './Button';
import { Dialog, showDialog } from './Dialog';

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
      const buttons = (
        <>
          <Button onClick={answer(false)}>Cancel</Button>
          <Button variant={danger ? 'danger' : 'primary'} onClick={answer(true)}>
            {action}
          </Button>
        </>
      );
      return <Dialog title={title} description={message} onClose={answer(false)} footer={buttons} />;
    }),
  );
}
