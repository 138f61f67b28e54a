import { isAutomatic } from '#app/imaging/automatic-window';
import type { Voi } from '#app/imaging/frame';
import { describeVoi } from '#app/view/labels';
import { chooseWindow, resolveVoi } from '#app/view/windowing';
import { commands, menuActionOf, type CommandId } from '../commands/table';
import type { MenuAction, MenuEntry } from '../ui/components/Menu';
import { currentFrame } from './actions';
import { aidMenu } from './aids';
import { viewerExtensions, type PointerAt } from './extensions';
import { presetsOf } from './settings';
import { activeId, cellOf, changeView, tabState } from './store';

export const viewIds: CommandId[] = ['invert', 'fit', 'reset'];

const menuOf = (...groups: CommandId[][]): MenuEntry[] =>
  groups.flatMap((ids): MenuEntry[] => ['separator', ...ids.map(menuActionOf)]).slice(1);

export const viewMenu = (): MenuEntry[] =>
  menuOf(
    ['flipHorizontal', 'flipVertical', 'rotateRight', 'rotateLeft', 'rotateTool'],
    ['actualPixels', 'trueSize', 'fill', 'hideText', 'cornerText'],
    ['copyView', 'savePng', 'saveJpeg'],
    ...viewerExtensions.viewMenuGroups,
    ['newWindow', 'calibrateMonitor', 'testPattern'],
  );

export const linkMenu = (): MenuEntry[] =>
  menuOf(
    ['linkScroll', 'linkZoom', 'linkWindow', 'linkLooks'],
    ['matchHere', 'forgetMatch'],
    ['referenceLines'],
  );

export const cineMenu = (): MenuEntry[] =>
  menuOf(
    ['cine', 'faster', 'slower'],
    ['phaseCine', 'previousPhase', 'nextPhase'],
    ['subtract', 'chooseMask', 'shiftTool'],
  );

/** The file's own windows and tables, then the presets. */
function windowMenu(tabId: string): MenuEntry[] {
  const tab = tabState(tabId);
  const frame = currentFrame(tab);
  const { view } = cellOf(activeId(tabId));
  if (!frame || !view) return [menuActionOf('fileWindow')];
  const shown = describeVoi(resolveVoi(frame, view.voi), frame);
  const chosen = view.voi.kind === 'file' ? view.voi.index : -1;
  const supplied = Number(isAutomatic(frame.vois[0]));
  const nameOf = (index: number): string =>
    index < supplied
      ? 'Automatic'
      : frame.vois.length - supplied > 1
        ? `File ${index - supplied + 1}`
        : 'File';
  const fromFile = (voi: Voi, index: number): MenuAction => ({
    label: `${nameOf(index)}: ${describeVoi(voi, frame)}`,
    shortcut: index === 0 ? commands.fileWindow.keys?.[0] : undefined,
    checked: index === chosen,
    run: () => changeView(activeId(tabId), { voi: { kind: 'file', index } }),
  });
  const presets = presetsOf(frame).map(({ window, key }) => ({
    shortcut: key ? commands[`preset${key}` as CommandId].keys?.[0] : undefined,
    run: () => changeView(activeId(tabId), { voi: chooseWindow(frame, window) }),
    label: describeVoi(window, frame),
    checked: chosen < 0 && describeVoi(window, frame) === shown,
  }));
  const automatic = { ...menuActionOf('fileWindow'), label: 'Automatic', checked: chosen >= 0 };
  return [
    ...(frame.vois.length > 0 ? frame.vois.map(fromFile) : [automatic]),
    'separator',
    ...presets,
    menuActionOf('typeWindow'),
  ];
}

export const presetMenu = (tabId: string): MenuEntry[] => [
  ...windowMenu(tabId),
  'separator',
  ...aidMenu(activeId(tabId), 'colourMap'),
  'separator',
  ...aidMenu(activeId(tabId), 'sharpen'),
];

export function viewportMenu(tabId: string, at: PointerAt | undefined): MenuEntry[] {
  const added = at ? viewerExtensions.menuGroups.map((group) => group(at)) : [];
  return [
    ...added.flatMap((entries): MenuEntry[] => (entries.length > 0 ? [...entries, 'separator'] : [])),
    ...viewerExtensions.toolButtons.map(menuActionOf),
    'separator',
    ...viewIds.map(menuActionOf),
    menuActionOf('fill'),
    'separator',
    ...windowMenu(tabId),
  ];
}
