import type { CommitPlan } from './commit';

export interface SendPlan extends CommitPlan {
  commit: boolean;
  /** For a file that this station wrote, which is no outside study. */
  isOwn?: boolean;
  /** Of what de-identification has left in the objects. */
  warning?: string;
  /** A route's profile. The node's own is looked up at each attempt. */
  deidentify?: string;
}
