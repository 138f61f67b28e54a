import './protocols.css';
import { ArrowDown, ArrowUp, Copy, Trash2 } from 'lucide-react';
import { useState, type ReactElement } from 'react';
import { fillSteps, hang } from '#app/view/hanging/match';
import { MAX_STEPS, Protocol, stepsOf, withSteps, type Step } from '#app/view/hanging/protocol';
import { protocolFrom } from '#app/view/hanging/record';
import type { ViewerStudy } from '#app/view/study';
import { ActionDialog } from '../../ui/components/ActionDialog';
import { Button, IconButton } from '../../ui/components/Button';
import { showDialog } from '../../ui/components/Dialog';
import { Select } from '../../ui/components/Select';
import { allProtocols, arrangementAsStep, priorsIn, toHang } from '../hanging';
import { applyProtocol, protocolOf } from '../steps';
import { tabState } from '../store';
import { isStockName, savedProtocols, saveProtocol } from './saved';
import { Field } from '../Field';
import { ListBox } from './SlotForm';
import { StepForm } from './StepForm';

interface Props {
  tabId: string;
  own: ViewerStudy;
  onClose(): void;
}

function problemWith(draft: Protocol, formerly: string): string {
  const name = draft.name.trim();
  if (!name) return 'Give it a name.';
  if (isStockName(name)) return 'A stock protocol has this name.';
  if (name !== formerly && savedProtocols().some((one) => one.name === name))
    return 'Another protocol has this name.';
  if (draft.modalities.length === 0) return 'Name at least one modality, such as CT.';
  const wrong = stepsOf(draft).findIndex((step) => !Protocol.safeParse(withSteps(draft, [step])).success);
  return wrong < 0 ? '' : `Step ${wrong + 1} has a number or a text that is out of range.`;
}

function Editor({ tabId, own, onClose }: Props): ReactElement {
  const startFrom = (name: string): Protocol => {
    const found = allProtocols().find((one) => one.name === name);
    if (!found) return protocolFrom('', toHang(own), arrangementAsStep(tabId, own));
    return isStockName(name) ? { ...found, name: `My ${name}` } : found;
  };
  const [origin, setOrigin] = useState(protocolOf(tabId)?.name ?? '');
  const [draft, setDraft] = useState(() => startFrom(origin));
  const [chosen, setChosen] = useState(0);
  /** Counts the changes that the fields do not make themselves. */
  const [edition, setEdition] = useState(0);
  const steps = stepsOf(draft);
  const setSteps = (next: Step[], index: number): void => {
    setDraft(withSteps(draft, next));
    setChosen(index);
    setEdition(edition + 1);
  };
  const move = (by: number): void =>
    setSteps(steps.toSpliced(chosen, 1).toSpliced(chosen + by, 0, steps[chosen]!), chosen + by);
  const add = (step: Step): void => setSteps(steps.toSpliced(chosen + 1, 0, step), chosen + 1);
  const problem = problemWith(draft, origin);
  const save = async (): Promise<void> => {
    const protocol = Protocol.parse(draft);
    if (!(await saveProtocol(protocol, origin))) return;
    if (!hang(protocol, toHang(own), priorsIn(tabState(tabId))).misfit) applyProtocol(tabId, own, protocol);
    onClose();
  };
  return (
    <ActionDialog
      title="Hanging protocols"
      className="protocol-editor"
      wide
      action="Save"
      disabled={problem !== ''}
      problem={problem}
      onAction={save}
      onClose={onClose}
    >
      <div className="protocol-head">
        <Field label="Protocol">
          <Select
            none="New, from this arrangement"
            options={allProtocols().map(
              ({ name }) => [name, isStockName(name) ? `A copy of ${name}` : name] as const,
            )}
            value={origin}
            onChange={(name) => {
              setOrigin(name);
              setDraft(startFrom(name));
              setChosen(0);
            }}
          />
        </Field>
        <Field label="Name">
          <input
            maxLength={64}
            value={draft.name}
            onChange={({ target }) => setDraft({ ...draft, name: target.value })}
          />
        </Field>
        <ListBox
          key={`m${origin}`}
          label="For modalities"
          value={draft.modalities}
          onChange={(modalities) => setDraft({ ...draft, modalities })}
        />
        <ListBox
          key={`b${origin}`}
          label="And body parts"
          value={draft.bodyParts}
          onChange={(bodyParts) => setDraft({ ...draft, bodyParts })}
        />
      </div>
      <div className="protocol-steps">
        <div role="group" aria-label="Steps">
          {steps.map(({ title }, i) => (
            <button
              key={i}
              type="button"
              className="ellipsis"
              aria-pressed={i === chosen}
              onClick={() => setChosen(i)}
            >
              {i + 1}. {title || 'Untitled'}
            </button>
          ))}
        </div>
        <span>
          <IconButton
            icon={ArrowUp}
            label="Move the step up"
            disabled={chosen === 0}
            onClick={() => move(-1)}
          />
          <IconButton
            icon={ArrowDown}
            label="Move the step down"
            disabled={chosen === steps.length - 1}
            onClick={() => move(1)}
          />
          <IconButton
            icon={Copy}
            label="Copy the step"
            disabled={steps.length >= MAX_STEPS}
            onClick={() => add(steps[chosen]!)}
          />
          <IconButton
            icon={Trash2}
            label="Remove the step"
            disabled={steps.length === 1}
            onClick={() => setSteps(steps.toSpliced(chosen, 1), Math.max(0, chosen - 1))}
          />
        </span>
        <Button disabled={steps.length >= MAX_STEPS} onClick={() => add(arrangementAsStep(tabId, own))}>
          Add what is on show
        </Button>
      </div>
      <StepForm
        key={[origin, chosen, edition].join()}
        step={steps[chosen]!}
        filled={fillSteps(draft, toHang(own), priorsIn(tabState(tabId)))[chosen]!.filled}
        modality={draft.modalities[0] ?? ''}
        onChange={(step) => setDraft(withSteps(draft, steps.with(chosen, step)))}
      />
    </ActionDialog>
  );
}

export const editProtocols = (tabId: string, own: ViewerStudy): void =>
  showDialog((close) => <Editor tabId={tabId} own={own} onClose={close} />);
