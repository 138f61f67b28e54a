import { z } from 'zod';
import { Key } from '../../imaging/references';
import type { Priority } from '../../view/reading-status';
import { StudyRef } from '../../view/study-row';
import { READER } from '../access';
import { query } from '../declare';
import { NodeRef } from '../nodes';
import { StudyQuery } from '../studies';

/** Why a study was done. Each is text for people, and empty where nothing says. */
export interface ClinicalContext {
  question: string;
  history: string;
  alerts: string;
  referrer: string;
}

export interface RemotePrior {
  uid: string;
  date: string;
  time: string;
  description: string;
  modalities: string[];
  /** Undefined where the node does not say. */
  instanceCount?: number | undefined;
  retrieveAeTitle?: string | undefined;
}

export interface ListEntry {
  uid: string;
  priority: Priority;
}

export const readingRequests = {
  /** As `studies.search` in the library, with no more of each study than choosing the next needs. */
  'reading.list': query<ListEntry[]>(READER)(StudyQuery.omit({ source: true })),
  /** From the study's order, and else from its images. */
  'reading.context': query<ClinicalContext>(READER)(StudyRef),
  /** The studies of the same patient that a node has and the library lacks, newest first. */
  'reading.remotePriors': query<{ priors: RemotePrior[]; incomplete: string }>(READER)(
    z.object({ uid: Key, node: NodeRef }),
  ),
} as const;
