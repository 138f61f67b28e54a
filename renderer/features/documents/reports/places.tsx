import './reports.css';
import { useEffect, type ReactElement } from 'react';
import { createPortal } from 'react-dom';
import { create } from 'zustand';
import { formatPersonName } from '#app/dicom/format';
import { chordOf } from '../../../commands/chord';
import { openCompanion } from '../../../platform/companion';
import { draftKeyOf } from '../../../platform/draft-key';
import { attempt } from '../../../ui/components/toast';
import { useNavigation } from '../../../ui/navigation';
import type { ViewerStudy } from '../../../viewer/api';
import type { TabProps } from '../../../viewer/extensions';
import { useOwnStudy } from '../studies';
import { Editor } from './Editor';
import { reportDrafts } from './drafts';
import { closeEditor, leaveEditor, useEditor } from './editor-state';
import { useReports } from './stored';

const useCompanion = create<{ companion?: Window | undefined }>(() => ({}));

/** Keys in the editor's own window run commands as they would beside the images. */
function forwardKey(event: KeyboardEvent): void {
  const chord = chordOf(event);
  const target = event.target as Element;
  const isOwn =
    target.matches('input, textarea') || /^(Shift\+)?Tab$/.test(chord) || target.matches('button');
  if (event.defaultPrevented || (isOwn && !/^(Ctrl\+|(Shift\+)?F\d)/.test(chord))) return;
  const { key, code, ctrlKey, metaKey, altKey, shiftKey, repeat } = event;
  const copy = new KeyboardEvent('keydown', {
    key,
    code,
    ctrlKey,
    metaKey,
    altKey,
    shiftKey,
    repeat,
    cancelable: true,
  });
  if (window.dispatchEvent(copy)) return;
  event.preventDefault();
  // A dialog, such as the palette, opens in the main window.
  setTimeout(() => {
    const { activeTab } = useNavigation.getState();
    if (activeTab && document.querySelector('[role=dialog]')) leaveEditor(activeTab);
  });
}

function openWindow(): void {
  const companion = openCompanion();
  companion.addEventListener('keydown', forwardKey);
  companion.addEventListener('pagehide', () => {
    if (useCompanion.getState().companion !== companion) return;
    useCompanion.setState({ companion: undefined });
    closeEditor();
  });
  useCompanion.setState({ companion });
}

function closeWindow(): void {
  const { companion } = useCompanion.getState();
  useCompanion.setState({ companion: undefined });
  companion?.close();
}

/** Keeps the editor's own window open while it is wanted, and says so in it while no study is on show. */
export function EditorWindow(): ReactElement | false {
  const { companion } = useCompanion();
  const tabId = useNavigation(({ activeTab }) => activeTab ?? '');
  const row = useOwnStudy(tabId)?.row;
  useEffect(() => {
    const stop = useEditor.subscribe(({ open, inWindow }, before) => {
      if ((open && inWindow) === (before.open && before.inWindow)) return;
      if (!open || !inWindow) return closeWindow();
      void attempt('Could not move the editor', openWindow);
      if (!useCompanion.getState().companion) useEditor.setState({ inWindow: false });
    });
    return () => {
      stop();
      closeWindow();
    };
  }, []);
  const title = ['Report', row && formatPersonName(row.patientName), row?.patientId]
    .filter(Boolean)
    .join(' · ');
  useEffect(() => void (companion && Object.assign(companion.document, { title })), [companion, title]);
  return (
    !!companion &&
    !row &&
    createPortal(<p className="report-idle muted">No study is on show.</p>, companion.document.body)
  );
}

function StudyEditor({ tabId, study }: TabProps & { study: ViewerStudy }): ReactElement | false {
  const open = useEditor((state) => state.open);
  const { companion } = useCompanion();
  // These are read before the editor is asked for, so that it can take the first key.
  reportDrafts.use(draftKeyOf(study.row));
  const stored = useReports(study);
  const editor = <Editor tabId={tabId} study={study} {...stored} />;
  return open && (companion ? createPortal(editor, companion.document.body) : editor);
}

/** It belongs to the tab on show even in its own window, so it can never show one patient beside another's images. */
export function EditorDock({ tabId }: TabProps): ReactElement | undefined {
  const study = useOwnStudy(tabId);
  return study && <StudyEditor key={draftKeyOf(study.row)} tabId={tabId} study={study} />;
}
