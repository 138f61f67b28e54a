import type { Match } from '#app/dicom/match';
import type { Priority } from '#app/view/reading-status';

export type StudyKeys = Record<'StudyInstanceUID' | 'AccessionNumber' | 'PatientID', string>;

/** An exam of this station, as a performed step. */
export interface OwnStep {
  uid: string;
  sender: string;
  values: Match;
  /** What is known only once it has begun. */
  summary: Match;
  scheduled: Match[];
}

/** What other features may ask of this station's own orders. Each order is its worklist attributes, by keyword. */
export interface OrderBook {
  /** `typed` takes the keys as a person's words. With `asServed`, finished steps follow the worklist's setting. */
  search(keys: Match, how?: { typed?: boolean; asServed?: boolean }): Match[];
  ofStudy(study: StudyKeys): Match | undefined;
  /** As `ofStudy`, but quick enough for every row of a list. */
  priorityOf(study: StudyKeys): Priority | undefined;
  /** The orders or patients that have the number. */
  having(keyword: 'PatientID' | 'AccessionNumber', value: string): Match[];
  /** Enters a study's milestones in its order, if it has one. */
  note(studyUid: string, milestones: Match): void;
  /** It can be repeated. */
  recordStep(step: OwnStep): void;
  /** The IDs of the nodes that hear of performed steps. */
  stepListeners(): readonly string[];
}

export const NO_ORDERS: OrderBook = {
  search: () => [],
  ofStudy: () => undefined,
  priorityOf: () => undefined,
  having: () => [],
  note() {},
  recordStep() {},
  stepListeners: () => [],
};
