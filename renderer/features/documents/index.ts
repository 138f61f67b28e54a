import { needing } from '../../commands/command';
import { at } from '../../platform/ordered';
import type { ReportSource } from '../../viewer/extensions';
import type { Feature } from '../feature';
import { DocumentView } from './DocumentView';
import { DocumentsPanel } from './DocumentsPanel';
import { DocumentsToolbar } from './DocumentsToolbar';
import { KeyImagesPanel } from './KeyImagesPanel';
import { RecordingBar } from './RecordingBar';
import { ReportMarksLayer } from './ReportMarksLayer';
import { VoiceBanners } from './banners';
import { documentCommands } from './commands';
import { documentsOf } from './document-list';
import { KeyImageLayer, ResumeLayer } from './layers';
import { reportCommands } from './reports/commands';
import { reportDrafts } from './reports/drafts';
import { useEditor } from './reports/editor-state';
import { EditorDock, EditorWindow } from './reports/places';
import { reportsPage } from './reports/settings-page';

export { documentsOf } from './document-list';
export { keyDrafts, referenceTo } from './key-images';
export { signReport } from './reports/signing';

const reports: ReportSource = {
  verifiedAt: async (study) =>
    Math.max(0, ...(await documentsOf(study)).map(({ verifiedAt = 0 }) => verifiedAt)),
  hasDraft: async (draftKey) => Boolean(await reportDrafts.get(draftKey)),
};

/** Reports, key images, snapshots, voice comments, and the views of objects that are not images. */
export const documents: Feature = {
  commands: [
    at(238, needing('objects.store', reportCommands)),
    at(240, needing('objects.store', documentCommands, 'attributes')),
  ],
  commandStores: [at(27, useEditor)],
  settingsPages: [at(72, reportsPage)],
  floating: [at(10, RecordingBar), at(12, EditorWindow, 'objects.store')],
  viewer: {
    layers: [at(85, ReportMarksLayer), at(90, KeyImageLayer), at(100, ResumeLayer)],
    panels: [
      at(40, { id: 'key-images', title: 'Key images', Component: KeyImagesPanel }),
      at(50, { id: 'documents', title: 'Reports and documents', Component: DocumentsPanel }),
    ],
    docks: [at(10, EditorDock, 'objects.store')],
    toolbarGroups: [at(30, DocumentsToolbar, 'objects.store')],
    upperBanners: [at(20, VoiceBanners, 'objects.store')],
    documentViews: [at(10, DocumentView)],
    documentTests: [at(10, ({ frames }) => frames[0]?.video === true)],
    reportSources: [at(10, reports)],
  },
};
