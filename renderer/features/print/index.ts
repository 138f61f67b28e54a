import { Film as FilmIcon } from 'lucide-react';
import { at } from '../../platform/ordered';
import type { StudyActions } from '../../worklist/extensions';
import { onceRecalled } from '../../worklist/RecallDialog';
import { goTo, type Feature, type Screen } from '../feature';
import { offerStudy } from './film/AddDialog';
import { filmCommands } from './film/commands';
import { filmDropTarget } from './film/dropping';
import { Film } from './film/Film';
import { FilmBadge, FilmToolbar } from './film/indicators';
import { reopenFilmSources, watchFilm } from './film/saved-film';
import { useFilm } from './film/store';
import { watchPrinters } from './printers/store';
import { settingsPage } from './settings-page';

declare module '../../ui/navigation' {
  interface ScreenNames {
    film: true;
  }
}

const screen: Screen = {
  name: 'film',
  label: 'Film',
  key: 'Ctrl+5',
  group: 'output',
  icon: FilmIcon,
  Component: Film,
  Badge: FilmBadge,
  dropTarget: filmDropTarget,
};

const filmActions: StudyActions = (rows) => [
  {
    label: 'Add to film…',
    needs: 'film.keep',
    icon: FilmIcon,
    disabled: rows.length > 1,
    run: () => onceRecalled(rows, ([row]) => offerStudy(row!)),
  },
];

/** Composing films, and the printers that take them. */
export const print: Feature = {
  needs: 'film.keep',
  commands: [at(170, goTo(screen)), at(250, filmCommands)],
  commandStores: [at(30, useFilm)],
  screens: [at(40, screen)],
  settingsPages: [at(30, settingsPage)],
  onStart: [at(30, watchPrinters), at(60, watchFilm)],
  onTabsRestored: [at(10, reopenFilmSources)],
  viewer: { toolbarEnd: [at(10, FilmToolbar)] },
  worklist: { studyActions: [at(110, filmActions)] },
};
