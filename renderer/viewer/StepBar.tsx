import { useDeferredValue, useMemo, type ReactElement } from 'react';
import type { ViewerStudy } from '#app/view/study';
import { CommandButton } from '../commands/CommandButton';
import { Button } from '../ui/components/Button';
import { DropdownMenu } from '../ui/components/Menu';
import { useViewerSettings } from './settings';
import { applyProtocol, protocolOf, stopsOf } from './steps';
import { tabState, useViewer } from './store';

/** Where the reader is among the steps of the hanging protocol, if it has several. */
export function StepBar({ tabId, own }: { tabId: string; own: ViewerStudy }): ReactElement | undefined {
  const step = useViewer((state) => tabState(tabId, state).step);
  const studies = useViewer((state) => tabState(tabId, state).studies);
  useViewerSettings(({ protocols }) => protocols);
  const protocol = protocolOf(tabId);
  // Later steps lay out volumes, which the first image must not wait for.
  const inputs = useDeferredValue(
    useMemo(() => ({ step, studies, protocol }), [step, studies, protocol]),
    null,
  );
  const stops = useMemo(
    () => (inputs?.protocol ? stopsOf(tabId, own, inputs.protocol) : []),
    [tabId, own, inputs],
  );
  if (!step || !protocol || stops.length < 2) return undefined;
  const index = Math.min(step.index, stops.length - 1);
  return (
    <div className="step-bar" role="group" aria-label={`Steps of ${protocol.name}`}>
      <CommandButton id="previousStep" />
      <DropdownMenu
        keepsFocus={false}
        items={() =>
          stopsOf(tabId, own, protocol).map(({ title }, i) => ({
            label: title,
            checked: i === index,
            run: () => applyProtocol(tabId, own, protocol, i),
          }))
        }
      >
        <Button variant="quiet" title={`${protocol.name}: ${stops[index]!.title}`}>
          <span className="muted">{`${index + 1}/${stops.length}`}</span>
          <span className="spacer">{stops[index]!.title}</span>
        </Button>
      </DropdownMenu>
      <CommandButton id="nextStep" />
    </div>
  );
}
