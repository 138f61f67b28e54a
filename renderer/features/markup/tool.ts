import { LockOpen, Pencil, Trash2 } from 'lucide-react';
import type { Point } from '#app/imaging/drawing';
import { kinds, type Markup, type MarkupKind } from '#app/objects/markup/markup';
import { isShutter } from '#app/objects/markup/shapes';
import { nameOf, sameImage, sameOrigin } from '#app/volume/image-name';
import { draftKeyOf } from '../../platform/draft-key';
import type { MenuEntry } from '../../ui/components/Menu';
import { attempt, toast } from '../../ui/components/toast';
import { showPanel, useViewer } from '../../viewer/api';
import type { PointerAt, PointerTool } from '../../viewer/extensions';
import { windowOf } from '../../viewer/kept-window';
import { endGesture, useGesture, type Gesture, type Grip } from './gesture';
import { dragged, gripAt, petOf } from './grips';
import { allowChanges, askToUnlock, lockOf } from './lock';
import { promptFor } from './prompts';
import {
  finish,
  move,
  press,
  previewOf,
  release,
  startSketch,
  type ScreenDistance,
  type Sketch,
} from './sketch';
import { levelAt } from './spine';
import { markupsOf, putMarkup, removeMarkups, selectMarkup, useMarkupStore } from './store';

export const PANEL_ID = 'measurements';

type Drawing = NonNullable<Gesture['drawing']>;

const DRAG_SLOP = 2;
/** These show what a click would give. */
const READ_AS_THEY_MOVE: MarkupKind[] = ['probe', 'velocity', 'spine'];

const kindOf = (tool: string): MarkupKind | undefined =>
  Object.hasOwn(kinds, tool) ? (tool as MarkupKind) : undefined;

function screenDistanceOn({ transform }: PointerAt): ScreenDistance {
  return (a, b) => {
    const [[x1, y1], [x2, y2]] = [transform.toCanvas([...a]), transform.toCanvas([...b])];
    return Math.hypot(x2 - x1, y2 - y1) / devicePixelRatio;
  };
}

const onImage = ({ point: [x, y], frame }: PointerAt): Point => [
  Math.max(0, Math.min(frame.columns, x)),
  Math.max(0, Math.min(frame.rows, y)),
];

/** A sketch belongs to one image. Scrolling away leaves it, so that no markup has points from two. */
function drawingOn(at: PointerAt): Drawing | undefined {
  const { drawing } = useGesture.getState();
  return drawing?.imageKey === at.image.key && drawing.sketch.kind === at.tool ? drawing : undefined;
}

function newDrawing(at: PointerAt, kind: MarkupKind): Drawing {
  return {
    tabId: at.tabId,
    draftKey: draftKeyOf(at.row),
    imageKey: at.image.key,
    image: nameOf(at.image),
    ...petOf(kind, at.view),
    window: windowOf(at),
    ...(kind === 'spine' && { text: levelAt(at).level }),
    sketch: startSketch(kind, onImage(at), at.frame.aspectRatio),
  };
}

const isUnderWay = (drawing: Drawing | undefined): boolean =>
  drawing !== undefined && drawing.sketch.fixed.length > 0;

const isLocked = ({ tabId, row }: PointerAt, markup: Markup): boolean =>
  lockOf(tabId, row, markup) !== undefined;

/**
 * While a drawing tool is chosen, a press on a line starts a new markup there; Shift makes any press do so. The
 * pointer passes through locked markup.
 */
function gripUnder(at: PointerAt, forMenu = false, withLocked = false): Grip | undefined {
  const { selected } = useMarkupStore.getState();
  const grip = gripAt(at, at.canvasPoint, selected, (markup) => withLocked || !isLocked(at, markup));
  if (forMenu || !grip || !kindOf(at.tool)) return grip;
  return at.event.shiftKey ||
    (grip.part === 'body' && grip.markup.kind !== 'text' && grip.markup.id !== selected)
    ? undefined
    : grip;
}

const hasLockedMarkup = (at: PointerAt): boolean =>
  markupsOf(draftKeyOf(at.row)).some((markup) => sameOrigin(markup.image, at.image) && isLocked(at, markup));

function advance(drawing: Drawing, sketch: Sketch): void {
  if (!sketch.complete) return useGesture.setState({ drawing: { ...drawing, sketch } });
  endGesture();
  const { kind, points, closed } = previewOf(sketch);
  const markup: Markup = {
    id: crypto.randomUUID(),
    kind,
    image: drawing.image,
    points,
    ...(drawing.pet && { pet: drawing.pet }),
    ...(closed && { closed }),
    ...(drawing.text && { text: drawing.text }),
    ...(drawing.window && { window: drawing.window }),
    createdAt: Date.now(),
  };
  allowChanges(drawing.tabId, drawing.draftKey, markup.id);
  if (kind === 'text' || kind === 'calibration') return promptFor(drawing.draftKey, markup);
  putMarkup(drawing.draftKey, markup);
  selectMarkup(markup.id);
  if (kind === 'spine') useGesture.setState({ level: undefined });
  if (kind === 'profile') showPanel(PANEL_ID);
}

export const markupTool: PointerTool = {
  press(at) {
    const kind = kindOf(at.tool);
    const grip = isUnderWay(drawingOn(at)) ? undefined : gripUnder(at);
    selectMarkup(grip?.markup.id);
    if (grip) {
      useGesture.setState({
        drawing: undefined,
        dragging: {
          ...grip,
          draftKey: draftKeyOf(at.row),
          imageKey: at.image.key,
          from: at.point,
          now: grip.markup,
        },
      });
    } else if (kind === 'calibration' && hasLockedMarkup(at)) {
      toast('This image has locked markup, whose values a calibration would change.');
    } else if (kind === 'spine' && levelAt(at).refusal) {
      toast(levelAt(at).refusal!);
    } else if (kind) {
      useMarkupStore.setState({ hidden: false });
      const drawing = isUnderWay(drawingOn(at)) ? drawingOn(at)! : newDrawing(at, kind);
      advance(drawing, press(drawing.sketch, onImage(at)));
    }
    return Boolean(grip ?? kind);
  },

  move(at, claimed) {
    const { dragging } = useGesture.getState();
    if (dragging && claimed) {
      const moved =
        dragging.now !== dragging.markup || screenDistanceOn(at)(dragging.from, at.point) > DRAG_SLOP;
      if (moved && dragging.imageKey === at.image.key)
        useGesture.setState({ dragging: { ...dragging, now: dragged(dragging, dragging.from, at.point) } });
      return;
    }
    const hovered = claimed || isUnderWay(drawingOn(at)) ? undefined : gripUnder(at)?.markup.id;
    if (hovered !== useGesture.getState().hovered) useGesture.setState({ hovered });
    const read = claimed ? undefined : READ_AS_THEY_MOVE.find((kind) => kind === at.tool);
    const drawing = read ? newDrawing(at, read) : drawingOn(at);
    if (drawing) advance(drawing, move(drawing.sketch, onImage(at), screenDistanceOn(at)));
  },

  release(at) {
    const { dragging } = useGesture.getState();
    const drawing = drawingOn(at);
    if (drawing?.sketch.pressedAt)
      return advance(
        { ...drawing, window: windowOf(at) },
        release(drawing.sketch, onImage(at), screenDistanceOn(at)),
      );
    endGesture();
    if (!dragging || dragging.now === dragging.markup) return;
    // Edges depend on the window, so one that is placed anew keeps the window that it was placed in.
    const isRemade = typeof dragging.part === 'number' && sameImage(dragging.now.image, at.image);
    putMarkup(dragging.draftKey, { ...dragging.now, ...(isRemade && { window: windowOf(at) }) });
  },

  cancel: endGesture,

  doubleClick(at) {
    const drawing = drawingOn(at);
    const ended = drawing && finish(drawing.sketch);
    const grip = gripUnder(at, true);
    if (drawing && ended?.complete) advance(drawing, ended);
    else if (
      grip &&
      !isShutter(grip.markup) &&
      !isUnderWay(drawing) &&
      (!kindOf(at.tool) || typeof grip.part !== 'number')
    )
      promptFor(draftKeyOf(at.row), grip.markup);
    return Boolean(grip ?? kindOf(at.tool));
  },

  cursor(at) {
    const { hovered, dragging } = useGesture.getState();
    const held = dragging ?? (hovered ? gripUnder(at) : undefined);
    return held ? (held.own ? 'move' : 'pointer') : kindOf(at.tool) && 'crosshair';
  },

  leave() {
    const { drawing, hovered } = useGesture.getState();
    if (hovered || (drawing && !isUnderWay(drawing)))
      useGesture.setState({ hovered: undefined, drawing: isUnderWay(drawing) ? drawing : undefined });
  },
};

export function markupMenu(at: PointerAt): MenuEntry[] {
  const markup = gripUnder(at, true, true)?.markup;
  if (!markup) return [];
  if (isLocked(at, markup)) {
    const run = (): void =>
      void attempt('Could not unlock the markup', () => askToUnlock(at.tabId, at.row, markup));
    return [{ label: 'Unlock this markup…', icon: LockOpen, run }];
  }
  const edit = {
    label: markup.kind === 'calibration' ? 'Change the length…' : 'Edit the text…',
    icon: Pencil,
    run: () => promptFor(draftKeyOf(at.row), markup),
  };
  return [
    ...(isShutter(markup) ? [] : [edit]),
    {
      label: 'Delete this markup',
      icon: Trash2,
      danger: true,
      run: () => removeMarkups(draftKeyOf(at.row), [markup.id]),
    },
  ];
}

/** In the middle of a markup, Esc drops it and Enter ends an outline. Neither then does anything else. */
export function watchMarkupKeys(): void {
  useViewer.subscribe(({ tool }, before) => {
    if (tool === before.tool) return;
    endGesture();
    useGesture.setState({ level: undefined });
  });
  window.addEventListener(
    'keydown',
    (event) => {
      const { drawing, dragging } = useGesture.getState();
      if (event.key === 'Escape' && (dragging || isUnderWay(drawing))) endGesture();
      else if (event.key === 'Enter' && drawing && isUnderWay(drawing))
        advance(drawing, finish(drawing.sketch));
      else return;
      event.preventDefault();
    },
    { capture: true },
  );
}
