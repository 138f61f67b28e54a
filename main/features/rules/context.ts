import type { Task } from '../../base/task';
import type { Core } from '../../core/core';
import type { CorrectionsFeature } from '../corrections';
import type { ExamsFeature } from '../exams';
import type { MediaFeature } from '../media';
import type { TransferFeature } from '../transfer';

/** What the rules use of other features. */
export interface Needs {
  transfer: Pick<TransferFeature, 'context'>;
  exams: Pick<ExamsFeature, 'isOpen' | 'fetchReports'>;
  corrections: Pick<CorrectionsFeature, 'correct'>;
  media: Pick<MediaFeature, 'queue' | 'hasJobFor'>;
}

export interface RuleContext extends Core, Needs {
  /** Nobody watches it, and it ends when the rules stop. */
  task: Task;
}
