import { z } from 'zod';
import { SourceId } from '../imaging/references';
import { Priority, ReadingStatus } from '../view/reading-status';

/** The source that is this station's library. Any other source is a set of opened files. */
export const LIBRARY = 'library';
/** Starts the key that stands in for a UID which an object lacks. */
export const PLACEHOLDER = '~';

const DicomDate = z.string().regex(/^\d{8}$/);

/** Room for a pasted list of some thousands of accession numbers. */
export const SearchText = z.string().max(50_000, 'A search may have at most 50,000 characters');

/** With none named, any will do. */
export const ReadingFilter = z.object({
  statuses: z.array(ReadingStatus).max(16).optional(),
  priorities: z.array(Priority).max(16).optional(),
});

export const StudyFilter = z.object({
  source: SourceId,
  /** Words and dates to find, or a list of IDs or accession numbers. */
  text: SearchText.default(''),
  /** Set to find a patient, whom a study's descriptions say nothing of. */
  withoutDescriptions: z.boolean().optional(),
  from: DicomDate.optional(),
  to: DicomDate.optional(),
  modalities: z.array(z.string().max(16)).max(64).default([]),
  /** Indexed attributes of any level, matched as in a query but without regard to case or accents. */
  keys: z.record(z.string().max(128), z.string().max(256)).optional(),
  ...ReadingFilter.shape,
});
export type StudyFilter = z.infer<typeof StudyFilter>;

export const SortColumn = z.enum([
  'date',
  'patientName',
  'patientId',
  'birthDate',
  'accessionNumber',
  'description',
  'modalities',
  'instanceCount',
  'receivedAt',
  'status',
  'priority',
]);
export type SortColumn = z.infer<typeof SortColumn>;

export const StudyQuery = StudyFilter.extend({
  sort: SortColumn.default('date'),
  descending: z.boolean().default(true),
  offset: z.int().min(0).default(0),
  limit: z.int().min(1).max(1000).default(100),
});
export type StudyQuery = z.infer<typeof StudyQuery>;
