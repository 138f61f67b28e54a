import type { ComponentType, ReactElement } from 'react';
import type { Node } from '#app/contract/nodes';
import { LIBRARY } from '#app/contract/studies';
import type { StudyRow } from '#app/view/study-row';
import type { MenuAction } from '../ui/components/Menu';

/** What can be done with the selected studies. There is at least one, and all are of one source. */
export type StudyActions = (rows: readonly StudyRow[], first: StudyRow) => MenuAction[];

export const inLibrary =
  (actions: StudyActions): StudyActions =>
  (rows, first) =>
    first.source === LIBRARY ? actions(rows, first) : [];

export const inOpenedFiles =
  (actions: StudyActions): StudyActions =>
  (rows, first) =>
    first.source === LIBRARY ? [] : actions(rows, first);

/** What features add to the worklist. */
export interface WorklistExtensions {
  studyActions: StudyActions[];
  /** The first takes the place of the library's list while nodes are searched. */
  remoteLists: ComponentType<{ nodes: Node[] }>[];
  /** Under the list. */
  footers: ComponentType[];
  /** React hooks that give further buttons for the bar of sources. */
  sourceHooks: (() => ReactElement[])[];
  /** At the end of that bar, for the opened files on show. */
  openedFilesButtons: ComponentType<{ source: string }>[];
  /** On the empty library's card about connecting a PACS. */
  connectButtons: ComponentType[];
}

/** The shell fills these before the first render, and they never change afterwards. */
export const worklistExtensions: WorklistExtensions = {
  studyActions: [],
  remoteLists: [],
  footers: [],
  sourceHooks: [],
  openedFilesButtons: [],
  connectButtons: [],
};
