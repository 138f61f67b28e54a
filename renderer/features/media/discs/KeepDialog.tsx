import { Button } from '../../../ui/components/Button';
import { Dialog, showDialog } from '../../../ui/components/Dialog';

const MOST_NAMED = 8;

/** Whether other patients' studies that were never written stay on the Discs screen. Undefined if cancelled. */
export function askWhetherToKeep(patients: readonly string[]): Promise<boolean | undefined> {
  return new Promise((resolve) =>
    showDialog((close) => {
      const answer = (keep?: boolean) => (): void => {
        close();
        resolve(keep);
      };
      const named = patients.slice(0, MOST_NAMED).join('; ') + (patients.length > MOST_NAMED ? '…' : '');
      const buttons = (
        <>
          <Button onClick={answer()}>Cancel</Button>
          <Button onClick={answer(true)}>Keep them too</Button>
          <Button variant="primary" onClick={answer(false)}>
            Take them off
          </Button>
        </>
      );
      return (
        <Dialog
          title="Another patient is on the Discs screen"
          description={`It holds studies that have not been written, of: ${named}`}
          onClose={answer()}
          footer={buttons}
        />
      );
    }),
  );
}
