import { at } from '../../platform/ordered';
import type { ReportSource } from '../../viewer/extensions';
import type { Feature } from '../feature';
import { DocumentView } from './DocumentView';
import { DocumentsPanel } from './DocumentsPanel';
import { DocumentsToolbar } from './DocumentsToolbar';
import { KeyImagesPanel } from './KeyImagesPanel';
import { RecordingBar } from './RecordingBar';
import { VoiceBanners } from './banners';
import { documentCommands } from './commands';
import { documentsOf } from './document-list';
import { KeyImageLayer, ResumeLayer } from './layers';
import { reportDrafts } from './report-draft';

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
  commands: [at(240, documentCommands)],
  floating: [at(10, RecordingBar)],
  viewer: {
    layers: [at(90, KeyImageLayer), at(100, ResumeLayer)],
    panels: [
      at(40, { id: 'key-images', title: 'Key images', Component: KeyImagesPanel }),
      at(50, { id: 'documents', title: 'Reports and documents', Component: DocumentsPanel }),
    ],
    toolbarGroups: [at(30, DocumentsToolbar)],
    upperBanners: [at(20, VoiceBanners)],
    documentViews: [at(10, DocumentView)],
    documentTests: [at(10, ({ frames }) => frames[0]?.video === true)],
    reportSources: [at(10, reports)],
  },
};
