import { useState, type ReactElement } from 'react';
import { messageOf } from '#app/base/errors';
import { typedNumber } from '#app/view/own-presets';
import { ActionDialog } from '../../ui/components/ActionDialog';
import { showDialog } from '../../ui/components/Dialog';
import { NumberFields } from '../../viewer/Field';

export interface Question {
  title: string;
  description: string;
  action: string;
  /** Each with the text that it starts with. */
  fields: [label: string, text: string][];
  /** An empty field is undefined. Throws what is wrong with the numbers. */
  take(numbers: (number | undefined)[]): void;
}

function NumbersDialog({ fields, take, onClose, ...rest }: Question & { onClose(): void }): ReactElement {
  const [texts, setTexts] = useState(fields.map(([, text]) => text));
  const [problem, setProblem] = useState('');
  const answer = (): void => {
    try {
      take(texts.map((text) => (text.trim() === '' ? undefined : typedNumber(text))));
      onClose();
    } catch (error) {
      setProblem(messageOf(error));
    }
  };
  return (
    <ActionDialog
      {...rest}
      problem={problem}
      className="two-columns"
      isForm
      onAction={answer}
      onClose={onClose}
    >
      <NumberFields labels={fields.map(([label]) => label)} texts={texts} onChange={setTexts} />
    </ActionDialog>
  );
}

export const askForNumbers = (question: Question): void =>
  showDialog((close) => <NumbersDialog {...question} onClose={close} />);
