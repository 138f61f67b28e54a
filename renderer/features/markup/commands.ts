import {
  Activity,
  Bone,
  ChartColumn,
  ChartSpline,
  Circle,
  CircleDashed,
  Crosshair,
  Move,
  Divide,
  DraftingCompass,
  EyeOff,
  Gauge,
  Lasso,
  MoveUpLeft,
  Orbit,
  Pentagon,
  Redo2,
  Ruler,
  RulerDimensionLine,
  Square,
  SquareDashed,
  Trash2,
  TriangleRight,
  Type,
  Undo2,
  Shapes,
  type LucideIcon,
} from 'lucide-react';
import type { KindDefinition } from '#app/objects/markup/kind';
import { allKinds, kinds, type MarkupKind } from '#app/objects/markup/markup';
import { isPet } from '#app/view/pet';
import type { StudyRow } from '#app/view/study-row';
import type { Command } from '../../commands/command';
import { draftKeyOf } from '../../platform/draft-key';
import { useNavigation } from '../../ui/navigation';
import { activeDisplayed, activeViewport, setTool, showPanel, studiesOf, useViewer } from '../../viewer/api';
import { placeIn, tabState } from '../../viewer/store';
import { endGesture } from './gesture';
import { figuresOn } from './grips';
import { lockOf } from './lock';
import { showMarkup } from './show';
import { nextStep, removeMarkups, selectMarkup, takeStep, useMarkupStore, type Direction } from './store';
import { PANEL_ID } from './tool';

/** A kind that is not named here has a general icon. */
const icons: Partial<Record<MarkupKind, LucideIcon>> = {
  length: Ruler,
  axes: Move,
  angle: TriangleRight,
  ellipse: Circle,
  rectangle: Square,
  freeform: Lasso,
  probe: Crosshair,
  sphere: Orbit,
  cobb: DraftingCompass,
  ratio: Divide,
  profile: ChartSpline,
  velocity: Gauge,
  'resistive-index': Activity,
  arrow: MoveUpLeft,
  text: Type,
  spine: Bone,
  calibration: RulerDimensionLine,
  'shutter-rectangle': SquareDashed,
  'shutter-circle': CircleDashed,
  'shutter-polygon': Pentagon,
};

/** In any viewport, since a PET/CT opens with its CT active. */
function showsPet(): boolean {
  const { studies, cells } = tabState(useNavigation.getState().activeTab);
  return cells.some(({ view }) => {
    const place = placeIn(studies, view);
    return place && ((view?.fusion && !view.fusion.aligned) || isPet(place.stack));
  });
}

function canDraw({ pet, appliesTo }: KindDefinition): boolean {
  const { view, frame } = activeViewport() ?? {};
  if (appliesTo) return frame !== undefined && appliesTo(frame);
  return pet === 'required' ? showsPet() : view !== undefined;
}

type Kind = (typeof allKinds)[number];

const toolOf = ({ name, label, tool }: Kind): Command => ({
  section: 'Measure',
  startsGroup: tool.startsGroup,
  label: tool.label ?? label,
  icon: icons[name] ?? Shapes,
  keys: tool.key ? [tool.key] : [],
  enabled: () => canDraw(kinds[name]),
  whyNot: () =>
    !activeViewport()?.view
      ? 'This viewport shows no image.'
      : kinds[name].pet === 'required'
        ? 'It needs a PET, alone or fused.'
        : 'It needs a spectral Doppler trace.',
  active: () => useViewer.getState().tool === name,
  run: () => setTool(name),
});

const tools = Object.fromEntries(allKinds.map((kind) => [kind.tool.id, toolOf(kind)])) as Record<
  Kind['tool']['id'],
  Command
>;

const tabId = (): string => useNavigation.getState().activeTab ?? '';
const rows = (): StudyRow[] => Object.values(studiesOf(tabId())).map(({ row }) => row);
const draftKeys = (): string[] => rows().map(draftKeyOf);
/** A text box has an undo of its own. */
const isTyping = (): boolean => document.activeElement?.matches('input, textarea') ?? false;

/** Undoing stops at a step whose markup has since been locked. */
function canTakeStep(direction: Direction): boolean {
  const next = nextStep(direction, draftKeys());
  if (!next) return false;
  const row = rows().find((one) => draftKeyOf(one) === next.draftKey)!;
  const touched = [...Object.values(next.before), ...Object.values(next.after)];
  return touched.every((entry) => !entry || !lockOf(tabId(), row, entry.markup));
}

const step = (direction: Direction, label: string, keys: string[], icon: LucideIcon): Command => ({
  section: 'Measure',
  startsGroup: direction === 'undo',
  label,
  keys,
  icon,
  enabled: () => !isTyping() && canTakeStep(direction),
  whyNot: `There is no markup to ${direction}.`,
  run: () => {
    endGesture();
    const { draftKey, markup } = takeStep(direction, draftKeys())!;
    showMarkup(tabId(), rows().find((row) => draftKeyOf(row) === draftKey)!.uid, markup);
    selectMarkup(markup.id);
  },
});

/** Only a markup in sight, so that Delete never takes one from another image. */
function selection(): { draftKey: string; id: string } | undefined {
  const shown = activeDisplayed();
  const { selected } = useMarkupStore.getState();
  const markup = shown && figuresOn(shown).find((one) => one.markup.id === selected)?.markup;
  return markup && !lockOf(tabId(), shown.row, markup)
    ? { draftKey: draftKeyOf(shown.row), id: markup.id }
    : undefined;
}

export const markupCommands = {
  ...tools,
  histogram: {
    section: 'Measure',
    startsGroup: true,
    label: 'Histogram',
    icon: ChartColumn,
    enabled: () => activeViewport()?.view !== undefined,
    run: () => {
      useMarkupStore.setState({ histogram: true });
      showPanel(PANEL_ID);
    },
  },
  undo: step('undo', 'Undo', ['Ctrl+Z'], Undo2),
  redo: step('redo', 'Redo', ['Ctrl+Shift+Z', 'Ctrl+Y'], Redo2),
  deleteMarkup: {
    section: 'Measure',
    label: 'Delete the selected markup',
    keys: ['Delete'],
    icon: Trash2,
    enabled: () => selection() !== undefined,
    whyNot: 'Select a markup on this image first.',
    run: () => removeMarkups(selection()!.draftKey, [selection()!.id]),
  },
  hideMarkup: {
    section: 'Measure',
    label: 'Hide markup',
    keys: ['Shift+H'],
    icon: EyeOff,
    enabled: () => tabId() !== '',
    active: () => useMarkupStore.getState().hidden,
    run: () => useMarkupStore.setState(({ hidden }) => ({ hidden: !hidden })),
  },
} satisfies Record<string, Command>;

declare module '../../commands/table' {
  interface CommandTables {
    markup: typeof markupCommands;
  }
}
