import { z } from 'zod';
import type { Keyword } from '../../dicom/dictionary';
import { AeTitle, textLine } from '../names';

/** Stands for this station's own orders, where a node could be named. */
export const OWN_ORDERS = '@orders';

const Keywords = z.array(z.string().max(64)).max(500).default([]);
/** 0 leaves the attribute out. */
const measure = z.number().min(0).max(10_000).default(0);

export const ExamSettings = z.object({
  modality: z
    .string()
    .trim()
    .regex(/^[A-Z0-9_]{0,16}$/, 'Give a modality in capitals, such as RF')
    .default(''),
  stationTitle: z.union([z.literal(''), AeTitle], 'An AE title is at most 16 ASCII characters').default(''),
  date: z.enum(['today', 'around', 'week', 'any']).default('today'),
  /** 0 asks only on demand. */
  refreshSeconds: z.union([z.literal(0), z.number().min(1).max(86_400)], 'Give 0, or 1 to 86400').default(0),
  keysOff: Keywords,

  /** Empty stands for the station's. */
  performedTitle: z.union([z.literal(''), AeTitle], 'An AE title is at most 16 ASCII characters').default(''),
  stationName: textLine(16).default(''),
  location: textLine(16).default(''),
  mppsOff: Keywords,

  /** `source` keeps each frame's own size. */
  matrix: z.enum(['fixed', 'source']).default('fixed'),
  columns: z.int().min(16).max(4096).default(1000),
  rows: z.int().min(16).max(4096).default(1000),
  bitsStored: z.enum(['8', '10', '12', '16']).default('12'),
  intensity: z.enum(['LOG', 'LIN', 'DISP']).default('LOG'),
  grid: z.enum(['IN', 'NONE']).default('IN'),
  fieldShape: z.enum(['ROUND', 'RECTANGLE']).default('ROUND'),
  intensifierSize: measure,
  focalSpot: measure,
  sourceToDetector: measure,

  /** How nodes are told of a study's status: as its manager, or by N-SET where they manage it. */
  statusBy: z.enum(['event', 'set']).default('event'),

  /** Which node has the reports of which RequestingService. `node` is a name or an ID. */
  reportSources: z
    .array(z.object({ service: textLine(64).min(1), node: z.string().trim().min(1).max(64) }))
    .max(500)
    .default([]),
});
export type ExamSettings = z.infer<typeof ExamSettings>;

/** All that the messages carry, but for what PS3.4 table F.7.2-1 makes Type 1. */
// prettier-ignore
export const optionalMppsKeys: readonly Keyword[] = [
  'PatientName', 'PatientID', 'IssuerOfPatientID', 'PatientBirthDate', 'PatientSex', 'ReferencedPatientSequence',
  'AccessionNumber', 'ReferencedStudySequence', 'RequestedProcedureID', 'RequestedProcedureDescription',
  'ScheduledProcedureStepID', 'ScheduledProcedureStepDescription', 'ScheduledProtocolCodeSequence',
  'PlacerOrderNumberImagingServiceRequest', 'FillerOrderNumberImagingServiceRequest', 'StudyID', 'PerformedStationName',
  'PerformedLocation', 'PerformedProcedureStepDescription', 'PerformedProcedureTypeDescription', 'ProcedureCodeSequence',
  'PerformedProtocolCodeSequence', 'PerformedProcedureStepDiscontinuationReasonCodeSequence', 'SeriesDescription',
  'PerformingPhysicianName', 'OperatorsName', 'RetrieveAETitle', 'ReferencedImageSequence',
  'ReferencedNonImageCompositeSOPInstanceSequence',
];
