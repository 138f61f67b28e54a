import { FileDown, FilePen, FileText, Printer, Ruler, Signature, SquareArrowOutUpRight } from 'lucide-react';
import type { Command } from '../../../commands/command';
import { toast } from '../../../ui/components/toast';
import { onStudy } from '../on-study';
import {
  closeEditor,
  editorHasFocus,
  leaveEditor,
  mounted,
  moveEditor,
  showEditor,
  useEditor,
} from './editor-state';
import { printReport, saveReportAsPdf } from './output';
import { savePreliminary, signReport } from './signing';

export const reportCommands = {
  writeReport: {
    ...onStudy((_, tabId) => (editorHasFocus() ? leaveEditor(tabId) : showEditor())),
    label: 'Write a report',
    keys: ['F2'],
    icon: FilePen,
  },
  closeReport: {
    section: 'Report',
    label: 'Close the report editor',
    keys: ['Shift+F2'],
    enabled: () => useEditor.getState().open,
    whyNot: 'It is not open.',
    run: closeEditor,
  },
  moveReport: {
    ...onStudy(() => moveEditor(!useEditor.getState().inWindow)),
    label: 'Report editor in its own window',
    keys: ['Ctrl+F2'],
    icon: SquareArrowOutUpRight,
    active: () => useEditor.getState().inWindow,
  },
  chooseTemplate: {
    ...onStudy(() => {
      showEditor();
      useEditor.setState({ picking: true });
    }),
    label: 'Insert a template or macro…',
    keys: ['F3'],
    icon: FileText,
  },
  insertMeasurements: {
    ...onStudy(() => {
      showEditor();
      mounted.element?.querySelector<HTMLElement>('button[name=insert]')?.click();
    }),
    label: 'Insert measurements into the report',
    keys: ['Ctrl+Shift+M'],
    icon: Ruler,
  },
  signReport: {
    ...onStudy((_, tabId) => signReport(tabId).then((signed) => signed && toast('The report is signed.'))),
    label: 'Sign the report',
    keys: ['Ctrl+Shift+Enter'],
    icon: Signature,
  },
  savePreliminary: {
    ...onStudy((_, tabId) =>
      savePreliminary(tabId).then((saved) => saved && toast('Saved the preliminary report.')),
    ),
    label: 'Save the report as preliminary',
  },
  printReport: {
    ...onStudy((study, tabId) => printReport(tabId, study)),
    label: 'Print the report…',
    icon: Printer,
  },
  saveReportAsPdf: {
    ...onStudy((study, tabId) => saveReportAsPdf(tabId, study)),
    label: 'Save the report as a PDF…',
    icon: FileDown,
  },
} satisfies Record<string, Command>;

declare module '../../../commands/table' {
  interface CommandTables {
    report: typeof reportCommands;
  }
}
