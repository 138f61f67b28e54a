import type { LucideIcon } from 'lucide-react';
import type { ComponentType, DOMAttributes } from 'react';
import type { RequestName } from '#app/contract/requests';
import type { StationStatus } from '#app/contract/station';
import type { Command } from '../commands/command';
import type { Subscribable } from '../commands/state';
import type { Contribution } from '../platform/ordered';
import { showScreen, type ScreenName } from '../ui/navigation';
import type { SettingsPage } from '../ui/settings/section';
import type { ViewerExtensions } from '../viewer/extensions';
import type { WorklistExtensions } from '../worklist/extensions';

/** A tab or menu entry of the top bar, and what it shows. */
export interface Screen {
  name: ScreenName;
  label: string;
  /** The default key that shows it. */
  key: string;
  icon: LucideIcon;
  /** Before the studies' tabs, after them, or in the menu. */
  group: 'reading' | 'output' | 'manage';
  Component: ComponentType;
  /** In the menu's group it shows on the menu too, so it is only for what needs attention, and says what that is. */
  Badge?: ComponentType<{ status: StationStatus | undefined }>;
  /** Handlers for what is dragged onto its tab. */
  dropTarget?: DOMAttributes<HTMLElement>;
  /** It needs the station's own devices, so a browser lacks it. */
  windowOnly?: boolean;
}

/** The command that shows a screen. It has the screen's name as its ID. */
export const goTo = ({ name, label, key, windowOnly }: Screen): Record<string, Command> => ({
  [name]: {
    section: 'Go',
    label,
    keys: [key],
    only: windowOnly ? 'window' : undefined,
    run: () => showScreen(name),
  },
});

/** What features add to the window as a whole. */
export interface ShellExtensions {
  commands: Record<string, Command>[];
  /** The stores that the commands read in `enabled` and `active`. */
  commandStores: Subscribable[];
  screens: Screen[];
  settingsPages: SettingsPage[];
  /** At the end of the top bar and of the status bar. */
  topBarItems: ComponentType[];
  statusItems: ComponentType[];
  /** Shown over every screen. */
  floating: ComponentType[];
  /** Run once the user is let in. */
  onStart: (() => void)[];
  /** Run in the first window once its tabs are back. */
  onTabsRestored: (() => Promise<void>)[];
  /** Given a link from the command line, or the page's address. */
  linkHandlers: ((link: string) => Promise<void>)[];
}

/** All that a feature adds to the page. Each item is given its place among those of other features with `at`. */
export interface Feature extends Contribution<ShellExtensions> {
  /** A user who may not make this request gets none of it. */
  needs?: RequestName;
  viewer?: Contribution<ViewerExtensions>;
  worklist?: Contribution<WorklistExtensions>;
}
