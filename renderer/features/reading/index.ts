import './reading.css';
import { needing } from '../../commands/command';
import { at } from '../../platform/ordered';
import type { Feature } from '../feature';
import { ClinicalCard } from './ClinicalCard';
import { ReaderBanners } from './ReaderBanners';
import { readingCommands } from './commands';
import { followList } from './list';
import { loadAhead, reportViewings } from './load-ahead';
import type { SignReport } from './loop';
import { LoopButtons } from './LoopButtons';
import { PRIOR_REPORTS, PriorReports } from './PriorReports';
import { RemotePriors } from './RemotePriors';
import { watchReaders } from './readers';

/** Reading down the worklist, and what is known of the patient beside the images. */
export const readingFeature = (signReport: SignReport): Feature => ({
  commands: [at(245, needing('reading.list', readingCommands(signReport)))],
  statusItems: [at(5, LoopButtons, 'reading.list')],
  onStart: [
    at(59, watchReaders, 'reading.open'),
    at(60, followList, 'reading.list'),
    at(61, loadAhead, 'objects.loadAhead'),
    at(62, reportViewings),
  ],
  viewer: {
    seriesHeaders: [at(10, ClinicalCard)],
    seriesFooters: [at(10, RemotePriors, 'reading.remotePriors')],
    upperBanners: [at(30, ReaderBanners, 'drafts.left')],
    panels: [at(55, { id: PRIOR_REPORTS, title: 'Prior reports', Component: PriorReports })],
  },
});
