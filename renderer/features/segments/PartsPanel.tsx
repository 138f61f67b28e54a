import './segments.css';
import { Eye, EyeOff, LocateFixed, Trash2 } from 'lucide-react';
import type { ReactElement } from 'react';
import { solidOfMask } from '#app/analysis/segment/mask';
import { titleOf } from '#app/view/pet';
import { spaceOf } from '#app/view/space';
import type { ViewerStudy } from '#app/view/study';
import { pointIn } from '#app/volume/overlays/solid';
import { CommandButton } from '../../commands/CommandButton';
import { draftKeyOf } from '../../platform/draft-key';
import { IconButton } from '../../ui/components/Button';
import { Tick } from '../../ui/components/Tick';
import { wordedMenu } from '../../ui/components/worded-menu';
import { useActiveViewport } from '../../viewer/api';
import type { TabProps } from '../../viewer/extensions';
import { goToPoint } from '../../viewer/positions';
import { useViewer } from '../../viewer/store';
import { Figures } from './Figures';
import { changeMenu, newPartMenu, saveMenu } from './menus';
import { placed, type Placed } from './parts';
import { changePart, changeParts, partDrafts, useSegments, type Part } from './store';

function ToolOptions(): ReactElement | undefined {
  const tool = useViewer((state) => state.tool);
  const [brush, ball, through] = [
    useSegments((s) => s.brush),
    useSegments((s) => s.ball),
    useSegments((s) => s.through),
  ];
  if (tool === 'lesion')
    return <p className="muted">Click a lesion, or drag from its middle to just beyond it.</p>;
  if (tool === 'scissors')
    return (
      <Tick checked={through} onChange={(on) => useSegments.setState({ through: on })}>
        Cut through every slice
      </Tick>
    );
  if (tool !== 'brush' && tool !== 'eraser') return undefined;
  return (
    <div className="part-row">
      <input
        type="range"
        aria-label="Brush size"
        min={1}
        max={60}
        value={brush}
        onChange={({ target }) => useSegments.setState({ brush: target.valueAsNumber })}
      />
      <span>{brush} mm</span>
      <Tick checked={ball} onChange={(on) => useSegments.setState({ ball: on })}>
        Ball
      </Tick>
    </div>
  );
}

function goTo(tabId: string, { mask, layout, stack }: Placed): void {
  const solid = solidOfMask(mask, layout);
  if (solid) goToPoint({ tabId, cell: -1 }, { space: spaceOf({ stack, index: 0 }), point: pointIn(solid) });
}

const hexOf = (colour: Part['colour']): string =>
  `#${colour.map((level) => level.toString(16).padStart(2, '0')).join('')}`;
const colourOf = (hex: string): Part['colour'] =>
  [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16)) as Part['colour'];

function PartCard({ tabId, study, part }: TabProps & { study: ViewerStudy; part: Part }): ReactElement {
  const [one, draftKey] = [placed(study, part), draftKeyOf(study.row)];
  const isChosen = useSegments((state) => state.chosen === part.id);
  const change = (to: Partial<Part>): void => void changePart(draftKey, part.id, to);
  const choose = (): void => useSegments.setState({ chosen: part.id });
  return (
    <li
      className="part-card"
      aria-label={part.name}
      aria-current={isChosen}
      onPointerDown={choose}
      onFocus={choose}
    >
      <div className="part-row">
        <input
          type="color"
          aria-label="Colour"
          key={hexOf(part.colour)}
          defaultValue={hexOf(part.colour)}
          onBlur={({ target }) =>
            target.value !== hexOf(part.colour) && change({ colour: colourOf(target.value) })
          }
        />
        <input
          aria-label="Name"
          key={part.name}
          defaultValue={part.name}
          maxLength={64}
          onBlur={({ target }) =>
            ![part.name, ''].includes(target.value.trim()) && change({ name: target.value.trim() })
          }
          onKeyDown={({ key, currentTarget }) => key === 'Enter' && currentTarget.blur()}
        />
        {typeof one === 'string' ? (
          <IconButton
            icon={Trash2}
            label="Delete the part"
            onClick={() => void changeParts(draftKey, (parts) => parts.filter(({ id }) => id !== part.id))}
          />
        ) : (
          <>
            <IconButton icon={LocateFixed} label="Go to it" onClick={() => goTo(tabId, one)} />
            <IconButton
              icon={part.hidden ? EyeOff : Eye}
              label={part.hidden ? 'Show' : 'Hide'}
              onClick={() => change({ hidden: !part.hidden })}
            />
          </>
        )}
      </div>
      {typeof one === 'string' && <p className="part-note">{one}</p>}
      {typeof one !== 'string' && isChosen && (
        <>
          <Figures tabId={tabId} of={one} />
          <p className="muted">{`On ${titleOf(one.stack)}. ${part.steps.join('. ')}.`}</p>
          <div className="part-row">
            {wordedMenu('Change', () => changeMenu(tabId, one))}
            {wordedMenu('Save', () => saveMenu(tabId, one))}
          </div>
        </>
      )}
    </li>
  );
}

/** The parts of the study in the active viewport. */
export function PartsPanel({ tabId }: TabProps): ReactElement | undefined {
  const study = useActiveViewport(tabId)?.study;
  const parts = partDrafts.use(draftKeyOf(study?.row));
  if (!study) return undefined;
  return (
    <div className="parts-panel">
      <div className="part-row" role="toolbar" aria-label="Parts">
        {(['lesionTool', 'brushTool', 'eraserTool', 'scissorsTool', 'undoPart', 'redoPart'] as const).map(
          (id) => (
            <CommandButton key={id} id={id} />
          ),
        )}
        <span className="spacer" />
        {wordedMenu('New', () => newPartMenu(tabId, study))}
      </div>
      <ToolOptions />
      <ul>
        {parts?.map((part) => (
          <PartCard key={part.id} tabId={tabId} study={study} part={part} />
        ))}
      </ul>
    </div>
  );
}
