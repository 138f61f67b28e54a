import type { ReactElement } from 'react';
import { Button } from './Button';

interface Props {
  question: string;
  labels: string[];
  onChoose(index: number): void;
}

const bringIntoView = (element: HTMLElement | null): void =>
  void element?.scrollIntoView({ block: 'nearest' });

/** Asks which of its meanings typed text has. */
export function Choices({ question, labels, onChoose }: Props): ReactElement {
  return (
    <div ref={bringIntoView} className="typed-choices" role="status">
      <span>{question}</span>
      {labels.map((label, i) => (
        <Button key={label} onClick={() => onChoose(i)}>
          <bdi>{label}</bdi>
        </Button>
      ))}
    </div>
  );
}
