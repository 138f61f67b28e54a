import { z } from 'zod';
import { Key } from '../../imaging/references';
import type { Priority } from '../../view/reading-status';
import { StudyRef } from '../../view/study-row';
import { READER, REFERRER } from '../access';
import { Nothing, query } from '../declare';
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
  /** A colleague has it open. */
  isTaken?: true;
}

/** A colleague who has a study open in the viewer, or a draft of its report, or both. */
export interface Reader {
  uid: string;
  /** As it is shown. */
  name: string;
  isOpen: boolean;
  hasDraft: boolean;
}

export const readingRequests = {
  /** All the studies of the library that the caller has a tab for, until it names others, signs out or leaves. */
  'reading.open': query<void>(READER)(z.object({ uids: z.array(Key).max(1000) })),
  'reading.readers': query<Reader[]>(READER)(Nothing),
  /** As `studies.search` in the library, with no more of each study than choosing the next needs. */
  'reading.list': query<ListEntry[]>(READER)(StudyQuery.omit({ source: true })),
  /** From the study's order, and else from its images. */
  'reading.context': query<ClinicalContext>(REFERRER)(StudyRef),
  /** The studies of the same patient that a node has and the library lacks, newest first. */
  'reading.remotePriors': query<{ priors: RemotePrior[]; incomplete: string }>(READER)(
    z.object({ uid: Key, node: NodeRef }),
  ),
} as const;
