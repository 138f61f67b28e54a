import type { Task } from '../../base/task';
import type { Core } from '../../core/core';
import type { CorrectionsFeature } from '../corrections';
import type { ExamsFeature } from '../exams';
import type { MediaFeature } from '../media';
import type { TransferFeature } from '../transfer';

/** What this feature may use of the core. */
export type RulesCore = Pick<
  Core,
  | 'library'
  | 'sources'
  | 'nodes'
  | 'station'
  | 'orders'
  | 'jobs'
  | 'audit'
  | 'features'
  | 'notify'
  | 'studyChanged'
>;

/** What the rules use of other features. */
export interface OtherFeatures {
  transfer: Pick<TransferFeature, 'context'>;
  exams: Pick<ExamsFeature, 'isOpen' | 'fetchReports'>;
  corrections: Pick<CorrectionsFeature, 'correct'>;
  media: Pick<MediaFeature, 'queue' | 'hasJobFor'>;
}

export interface RuleContext extends RulesCore, OtherFeatures {
  /** It reports no progress, and is aborted when the rules stop. */
  task: Task;
}
