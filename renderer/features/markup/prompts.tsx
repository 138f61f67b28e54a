import { useState, type ReactElement } from 'react';
import type { Markup } from '#app/objects/markup/markup';
import { ActionDialog } from '../../ui/components/ActionDialog';
import { showDialog } from '../../ui/components/Dialog';
import { putMarkup, selectMarkup } from './store';

interface Question {
  title: string;
  description?: string;
  label: string;
  initial: string;
  /** The markup with the answer in it, or undefined while the answer will not do. */
  answered(text: string): Markup | undefined;
}

function questionFor(markup: Markup): Question {
  if (markup.kind === 'calibration') {
    return {
      title: 'Calibrate this image',
      description: 'How long is the line that you drew? Every length and area on this image will follow it.',
      label: 'Length in millimetres',
      initial: String(markup.millimetres ?? ''),
      answered: (text) => {
        const millimetres = /^\s*\d*[.,]?\d+\s*(mm)?\s*$/.test(text) ? parseFloat(text.replace(',', '.')) : 0;
        return millimetres > 0 && millimetres <= 1e5 ? { ...markup, millimetres } : undefined;
      },
    };
  }
  return {
    title: markup.kind === 'text' ? 'Text' : 'Label',
    label: 'Text',
    initial: markup.text ?? '',
    answered: (text) =>
      text.trim() || !['text', 'spine'].includes(markup.kind)
        ? { ...markup, text: text.trim() || undefined }
        : undefined,
  };
}

function Prompt({
  question,
  onAnswer,
  onClose,
}: {
  question: Question;
  onAnswer(markup: Markup): void;
  onClose(): void;
}): ReactElement {
  const [text, setText] = useState(question.initial);
  const answer = question.answered(text);
  return (
    <ActionDialog
      title={question.title}
      description={question.description}
      action="OK"
      disabled={!answer}
      isForm
      onAction={() => {
        onAnswer(answer!);
        onClose();
      }}
      onClose={onClose}
    >
      <input
        className="full-width"
        aria-label={question.label}
        placeholder={question.label}
        maxLength={512}
        value={text}
        onFocus={(event) => event.target.select()}
        onChange={(event) => setText(event.target.value)}
      />
    </ActionDialog>
  );
}

/** Asks for a markup's text, or a calibration's length, and keeps the markup with it. */
export function promptFor(draftKey: string, markup: Markup): void {
  const keep = (answered: Markup): void => {
    putMarkup(draftKey, answered);
    selectMarkup(answered.id);
  };
  showDialog((close) => <Prompt question={questionFor(markup)} onAnswer={keep} onClose={close} />);
}
