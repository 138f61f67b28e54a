import { Rotate3d } from 'lucide-react';
import type { ColourMap } from '#app/imaging/colour-maps';
import { takesColourMap } from '#app/imaging/pipeline';
import { canSharpen, type Sharpening } from '#app/imaging/sharpen';
import type { Aids } from '#app/view/view';
import type { Command } from '../commands/command';
import type { MenuAction } from '../ui/components/Menu';
import { toast } from '../ui/components/toast';
import { activeDisplayed } from './api';
import { onView, toolCommand } from './command-helpers';
import type { Displayed } from './displayed';
import { cellOf, changeView, type ViewportId } from './store';

interface Aid<Name extends 'sharpen' | 'colourMap'> {
  name: Name;
  /** With their labels. The first is none. */
  choices: [Aids[Name], string][];
  suits(shown: Displayed): boolean;
  refusal: string;
}

const sharpen: Aid<'sharpen'> = {
  name: 'sharpen',
  choices: [
    [undefined, 'Not sharpened'],
    ...(['light', 'medium', 'strong'] as const).map((by): [Sharpening, string] => [by, `Sharpen: ${by}`]),
  ],
  suits: ({ frame }) => canSharpen(frame),
  refusal: 'An image whose colours come from a palette cannot be sharpened.',
};

const colourMap: Aid<'colourMap'> = {
  name: 'colourMap',
  choices: [
    [undefined, 'Grey'],
    ...(['Hot iron', 'Hot metal', 'Rainbow', 'Green'] as const).map((map): [ColourMap, string] => [map, map]),
  ],
  suits: ({ frame, view }) => takesColourMap(frame) && !view.fusion,
  refusal: 'This image has colours of its own.',
};

type AnyAid = typeof sharpen | typeof colourMap;

function choose(id: ViewportId, { name, choices, suits, refusal }: AnyAid, index: number): void {
  const shown = activeDisplayed();
  if (index > 0 && shown && !suits(shown)) toast(refusal, { tone: 'warning' });
  else changeView(id, { [name]: choices[index]![0] });
}

const chosenIn = (id: ViewportId, { name, choices }: AnyAid): number =>
  choices.findIndex(([value]) => value === cellOf(id).view?.[name]);

const cycle = (aid: AnyAid, label: string, key: string): Command =>
  onView({ section: 'View', label, keys: [key] }, (id) =>
    choose(id, aid, (chosenIn(id, aid) + 1) % aid.choices.length),
  );

export const aidCommands = {
  rotateTool: toolCommand('rotate', 'Rotate freely', 'Shift+Z', Rotate3d),
  sharpen: cycle(sharpen, 'Sharpen', 'Shift+I'),
  colourMap: cycle(colourMap, 'Next colour map', 'Shift+C'),
} satisfies Record<string, Command>;

export const aidMenu = (id: ViewportId, name: AnyAid['name']): MenuAction[] => {
  const aid = { sharpen, colourMap }[name];
  return aid.choices.map(([, label], i) => ({
    label,
    checked: i === chosenIn(id, aid),
    run: () => choose(id, aid, i),
  }));
};
