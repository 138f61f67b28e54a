import {
  Contrast,
  FileDown,
  Film,
  FlipHorizontal2,
  FlipVertical2,
  Hand,
  MousePointer2,
  Printer,
  Redo2,
  RotateCcw,
  RotateCcwSquare,
  RotateCwSquare,
  Scan,
  SunMedium,
  Trash2,
  Undo2,
  ZoomIn,
  type LucideIcon,
} from 'lucide-react';
import { turns } from '#app/imaging/turning';
import { FITTED } from '#app/view/transform';
import { AS_FILED } from '#app/view/view';
import type { Command, CommandScreen } from '../../../commands/command';
import { toast } from '../../../ui/components/toast';
import { activeViewport } from '../../../viewer/api';
import { offerStacks } from './AddDialog';
import { addKeyImages, addShownView, addShownViews } from './adding';
import { changeViews, draftZoom, leadingDrawn, turnViews } from './adjusting';
import { imagesIn, removed, withGap } from './edits';
import { printOnFilm, printOnPaper, savePdf } from './output';
import { addScout, toggleLines } from './scouts';
import { nudgeSelected } from './selection-keys';
import {
  changeFilm,
  filmCells,
  isFilmShown,
  leadingCell,
  redoFilm,
  select,
  commitDraft,
  undoFilm,
  useFilm,
  type FilmTool,
} from './store';

type Part = Omit<Command, 'section'>;

const when =
  (test: () => boolean, screen: CommandScreen = 'film') =>
  (command: Part): Command => ({
    section: 'Film',
    screen,
    ...command,
    enabled: () => test() && (command.enabled?.() ?? true),
  });

const fromViewer = when(() => activeViewport()?.image !== undefined, 'viewer');
const onScreen = when(isFilmShown);
const onFilm = when(() => isFilmShown() && filmCells().length > 0);
const onSelected = when(() => isFilmShown() && useFilm.getState().selected.size > 0);
const onTargets = when(() => isFilmShown() && leadingCell() !== undefined);
const canZoom = (): boolean => !useFilm.getState().composition.look.trueSize;

const tool = (name: FilmTool, label: string, key: string, icon: LucideIcon): Command =>
  onFilm({
    label,
    keys: [key],
    icon,
    whyNot: 'The film is at true size.',
    enabled: () => name !== 'zoom' || canZoom(),
    active: () => useFilm.getState().tool === name,
    run: () => useFilm.setState({ tool: name }),
  });

const turn = (name: keyof typeof turns, label: string, key: string, icon: LucideIcon): Command =>
  onTargets({ label, keys: [key], icon, run: () => turnViews(turns[name]) });

const zoom = (label: string, keys: string[], factor: number): Command =>
  onTargets({
    label,
    keys,
    repeats: true,
    whyNot: 'The film is at true size.',
    enabled: canZoom,
    run: () => {
      const drawn = leadingDrawn();
      if (drawn) draftZoom(drawn, factor);
      commitDraft();
    },
  });

function removeSelected(): void {
  const { selected } = useFilm.getState();
  const at = imagesIn(filmCells()).findIndex(({ id }) => selected.has(id));
  changeFilm({ cells: removed(filmCells(), selected) });
  const left = imagesIn(filmCells());
  const next = left[at] ?? left.at(-1);
  if (next) select(next.id);
}

function toggleBreak(): void {
  const { id, newSheet } = leadingCell()!;
  changeFilm({
    cells: filmCells().map((cell) => (cell?.id === id ? { ...cell, newSheet: !newSheet } : cell)),
  });
}

function clear(): void {
  changeFilm({ cells: [] });
  const { settled } = useFilm.getState();
  const later = new AbortController();
  const stop = useFilm.subscribe((now) => {
    if (now.settled === settled) return;
    stop();
    later.abort();
  });
  toast('Cleared the film.', { action: { label: 'Undo', run: undoFilm }, signal: later.signal });
}

export const filmCommands = {
  filmAddView: fromViewer({
    label: 'Add this view to the film',
    keys: ['Ctrl+P'],
    icon: Film,
    run: addShownView,
  }),
  filmAddViews: fromViewer({ label: 'Add every viewport to the film', run: addShownViews }),
  filmAddSeries: fromViewer({
    label: 'Add this series to the film…',
    keys: ['Ctrl+Shift+P'],
    run: () => {
      const { study, stack, view } = activeViewport()!;
      offerStacks({ study, stacks: [stack!], look: view });
    },
  }),
  filmAddKeys: fromViewer({
    label: 'Add the key images to the film',
    run: () => addKeyImages(activeViewport()!.study),
  }),

  filmPrint: onFilm({
    startsGroup: true,
    label: 'Print the film',
    keys: ['Ctrl+P'],
    icon: Printer,
    run: printOnFilm,
  }),
  filmPaper: onFilm({
    label: 'Print on an office printer…',
    keys: ['Ctrl+Shift+P'],
    icon: Printer,
    run: printOnPaper,
  }),
  filmPdf: onFilm({ label: 'Save the film as PDF…', icon: FileDown, run: savePdf }),

  filmArrange: { ...tool('arrange', 'Drag to reorder', 'Esc', MousePointer2), startsGroup: true },
  filmWindow: tool('window', 'Drag to window', 'W', SunMedium),
  filmZoom: tool('zoom', 'Drag to zoom', 'Z', ZoomIn),
  filmPan: tool('pan', 'Drag to pan', 'M', Hand),
  filmAll: onFilm({
    label: 'Change all images together',
    keys: ['A'],
    active: () => useFilm.getState().all,
    run: () => useFilm.setState(({ all }) => ({ all: !all })),
  }),

  filmRight: { ...turn('clockwise', 'Turn right on film', 'R', RotateCwSquare), startsGroup: true },
  filmLeft: turn('anticlockwise', 'Turn left on film', 'Shift+R', RotateCcwSquare),
  filmMirror: turn('horizontal', 'Flip left to right on film', 'H', FlipVertical2),
  filmUpend: turn('vertical', 'Flip top to bottom on film', 'V', FlipHorizontal2),
  filmNegative: onTargets({
    label: 'Negative on film',
    keys: ['I'],
    icon: Contrast,
    run: () => {
      const invert = !leadingCell()!.view.invert;
      changeViews(() => ({ invert }));
    },
  }),
  filmCloser: zoom('Enlarge in the cell', ['Plus', '='], 1.15),
  filmFurther: zoom('Reduce in the cell', ['-'], 1 / 1.15),
  filmFit: onTargets({
    label: 'Fit the cell',
    keys: ['F'],
    icon: Scan,
    run: () => changeViews(() => ({ camera: FITTED })),
  }),
  filmAsFiled: onTargets({
    label: 'Show as filed',
    keys: ['Backspace'],
    icon: RotateCcw,
    run: () => changeViews(() => AS_FILED),
  }),

  filmSelectAll: onFilm({
    startsGroup: true,
    label: 'Select every cell',
    keys: ['Ctrl+A'],
    // In a text box the key selects the text.
    enabled: () => !document.activeElement?.matches('input:not([type=checkbox])'),
    run: () => useFilm.setState({ selected: new Set(imagesIn(filmCells()).map(({ id }) => id)) }),
  }),
  filmEarlier: onSelected({
    label: 'Move earlier',
    keys: ['Alt+Left'],
    repeats: true,
    run: () => nudgeSelected(-1),
  }),
  filmLater: onSelected({
    label: 'Move later',
    keys: ['Alt+Right'],
    repeats: true,
    run: () => nudgeSelected(1),
  }),
  filmBreak: onSelected({
    label: 'Start a sheet here',
    active: () => leadingCell()?.newSheet ?? false,
    run: toggleBreak,
  }),
  filmGap: onSelected({
    label: 'Leave an empty cell here',
    enabled: () => useFilm.getState().composition.preset.emptyCells === 'keep',
    run: () => changeFilm({ cells: withGap(filmCells(), leadingCell()!.id) }),
  }),
  filmCloseUp: onFilm({
    label: 'Close up empty cells',
    whyNot: 'The film has no empty cells.',
    enabled: () => filmCells().includes(null),
    run: () => changeFilm({ cells: imagesIn(filmCells()) }),
  }),
  filmScout: onSelected({
    label: 'Add a scout for this series',
    enabled: () => !leadingCell()?.scoutOf,
    run: addScout,
  }),
  filmLines: onSelected({
    label: 'Use as a scout',
    active: () => !!leadingCell()?.scoutOf,
    run: toggleLines,
  }),
  filmRemove: onSelected({ label: 'Take off the film', keys: ['Delete'], icon: Trash2, run: removeSelected }),
  filmClear: onFilm({ label: 'Clear the film', run: clear }),
  filmUndo: onScreen({
    label: 'Undo on film',
    keys: ['Ctrl+Z'],
    icon: Undo2,
    whyNot: 'There is nothing to undo.',
    enabled: () => useFilm.getState().done.length > 0,
    run: undoFilm,
  }),
  filmRedo: onScreen({
    label: 'Redo on film',
    keys: ['Ctrl+Shift+Z'],
    icon: Redo2,
    whyNot: 'There is nothing to redo.',
    enabled: () => useFilm.getState().undone.length > 0,
    run: redoFilm,
  }),
} satisfies Record<string, Command>;

declare module '../../../commands/table' {
  interface CommandTables {
    film: typeof filmCommands;
  }
}
