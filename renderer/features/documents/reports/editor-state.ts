import { flushSync } from 'react-dom';
import { create } from 'zustand';
import { shell } from '../../../platform/shell';

const IN_WINDOW = 'report-editor-in-window';

interface EditorState {
  /** It stays open from study to study, and always shows the report of the tab on show. */
  open: boolean;
  inWindow: boolean;
  /** The list of templates and macros. */
  picking: boolean;
  /** The tabs whose report is being saved. Their text cannot change meanwhile. */
  saving: string[];
  /** Why the last step was not taken. */
  problem?: { tabId: string; text: string } | undefined;
}

export const useEditor = create<EditorState>(() => ({
  open: false,
  inWindow: localStorage.getItem(IN_WINDOW) === 'true',
  picking: false,
  saving: [],
}));

/** The editor that is mounted, in either window. */
export const mounted: { element: HTMLElement | null } = { element: null };

export const fieldOf = (name: string): HTMLTextAreaElement | undefined =>
  mounted.element?.querySelector<HTMLTextAreaElement>(`textarea[name=${name}]`) ?? undefined;

/** Where the reader last typed. A new editor starts at the findings. */
export const lastField = (): HTMLTextAreaElement | undefined =>
  fieldOf(mounted.element?.dataset.field ?? 'findings') ?? fieldOf('findings');

export function editorHasFocus(): boolean {
  const page = mounted.element?.ownerDocument;
  return Boolean(
    page && mounted.element!.contains(page.activeElement) && (page === document || page.hasFocus()),
  );
}

/** At once, or the first words typed would run as commands. */
export function showEditor(): void {
  flushSync(() => useEditor.setState({ open: true }));
  lastField()?.focus();
  if (useEditor.getState().inWindow) void shell.request('shell.raiseCompanion', {});
}

/** Gives the keys back to the images. */
export function leaveEditor(tabId: string): void {
  (mounted.element?.ownerDocument.activeElement as HTMLElement | null | undefined)?.blur();
  const { open, inWindow } = useEditor.getState();
  if (open && inWindow) void shell.request('shell.raiseTab', { id: tabId });
}

export const closeEditor = (): void =>
  useEditor.setState({ open: false, picking: false, problem: undefined });

export function moveEditor(inWindow: boolean): void {
  localStorage.setItem(IN_WINDOW, String(inWindow));
  flushSync(() => useEditor.setState({ inWindow }));
  showEditor();
}
