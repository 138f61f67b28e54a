import './reading.css';
import { at } from '../../platform/ordered';
import type { Feature } from '../feature';
import { ClinicalCard } from './ClinicalCard';
import { readingCommands } from './commands';
import { followList } from './list';
import { loadAhead, reportViewings } from './load-ahead';
import type { SignReport } from './loop';
import { LoopButtons } from './LoopButtons';
import { PRIOR_REPORTS, PriorReports } from './PriorReports';
import { RemotePriors } from './RemotePriors';

/** Reading down the worklist, and what is known of the patient beside the images. */
export const readingFeature = (signReport: SignReport): Feature => ({
  commands: [at(245, readingCommands(signReport))],
  statusItems: [at(5, LoopButtons)],
  onStart: [at(60, followList), at(61, loadAhead), at(62, reportViewings)],
  viewer: {
    seriesHeaders: [at(10, ClinicalCard)],
    seriesFooters: [at(10, RemotePriors)],
    panels: [at(55, { id: PRIOR_REPORTS, title: 'Prior reports', Component: PriorReports })],
  },
});
