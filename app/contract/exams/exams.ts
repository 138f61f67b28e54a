import { z } from 'zod';
import type { Match } from '../../dicom/match';
import { QueryKeys } from '../nodes';
import { Registration, type Entries, type Reason, type SeriesEntries } from './entries';

export const MAX_FRAME_SIDE = 8192;
const Side = z.int().min(1).max(MAX_FRAME_SIDE);

/** A frame, row by row: 8-bit RGB, or grey of either depth with the low byte first. */
export const Still = z
  .object({
    columns: Side,
    rows: Side,
    format: z.enum(['grey8', 'grey16', 'rgb8']),
    bytes: z.instanceof(Uint8Array),
    origin: z.enum(['device', 'file']),
    lossy: z.boolean(),
  })
  .refine(
    ({ columns, rows, format, bytes }) =>
      bytes.length === columns * rows * { grey8: 1, grey16: 2, rgb8: 3 }[format],
    'The pixels do not fill the frame',
  );
export type Still = z.infer<typeof Still>;

/** The exam and the patient that the operator has before them. A request that names others is refused. */
export const Shown = z.object({ id: z.string().max(64), patient: z.string().max(65_536) });
export type Shown = z.infer<typeof Shown>;

export const MaskShift = z.number('Give a number of pixels').min(-500).max(500);

/** A patient who is about to be examined. An unscheduled one has no source and no item. */
export const Admission = z.object({
  source: z.string().max(300).default(''),
  item: QueryKeys.default({}),
  registration: Registration,
});
export type Admission = z.infer<typeof Admission>;

export interface ExamSeries {
  uid: string;
  number: number;
  date: string;
  time: string;
  entries: SeriesEntries;
  /** It holds subtractions. */
  derived: boolean;
  /** The last instance number that was given out. */
  count: number;
}

export interface ExamImage {
  uid: string;
  sopClassUid: string;
  seriesUid: string;
  number: number;
}

/** A performed procedure step of this station. */
export interface Exam {
  /** Its MPPS instance UID. */
  id: string;
  state: 'IN PROGRESS' | 'COMPLETED' | 'DISCONTINUED';
  /** The worklist item and the registration, with the study's UID, ID, date and time. */
  values: Match;
  /** A node's ID, `OWN_ORDERS`, or empty for an unscheduled patient. */
  source: string;
  stepId: string;
  start: { date: string; time: string };
  end?: { date: string; time: string };
  reason?: Reason | undefined;
  /** As they were last used. */
  entries: Entries;
  series: ExamSeries[];
  /** Who the patient was, if the study has been corrected since the start. */
  formerly?: string;
  /** The nodes that were told of its start, and the jobs that carry its MPPS messages. */
  told: string[];
  jobIds: number[];
}

/** Its images are those that the library has. */
export type OpenedExam = Exam & { images: ExamImage[] };

export interface Exams {
  /** A station has one at most. */
  open: OpenedExam | null;
  /** The latest first. */
  closed: Exam[];
}

export const shownOf = ({ id, values }: Exam): Shown => ({
  id,
  patient: JSON.stringify([values.PatientName, values.PatientID, values.PatientBirthDate]),
});

/** One answer to a report query, and the object that it is kept as. */
export interface FetchedReport {
  values: Match;
  uid: string;
  seriesUid: string;
  isNew: boolean;
}

export interface FetchedReports {
  /** The name of the node that was asked. */
  source: string;
  reports: FetchedReport[];
  incomplete: string;
}

/** The event types of detached study management, in order from 1. */
// prettier-ignore
export const studyEvents = [
  'created', 'scheduled', 'arrived', 'started', 'completed', 'verified', 'read', 'deleted', 'updated',
] as const;
export type StudyEvent = (typeof studyEvents)[number];
