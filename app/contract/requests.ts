import type { z } from 'zod';
import { backupRequests } from './backup/requests';
import { correctionRequests } from './corrections/requests';
import type { Declaration } from './declare';
import { deidentifyRequests } from './deidentify/requests';
import { dicomwebRequests } from './dicomweb/requests';
import { examRequests } from './exams/requests';
import { jobRequests } from './job-requests';
import { libraryRequests } from './library-requests';
import { mediaRequests } from './media/requests';
import { orderRequests } from './orders/requests';
import { printRequests } from './print/requests';
import { readingRequests } from './reading/requests';
import { ruleRequests } from './rules/requests';
import { stationRequests } from './station-requests';
import { studyRequests } from './study-requests';
import { supportRequests } from './support/requests';
import { transferRequests } from './transfer/requests';
import { userRequests } from './users/requests';

export const requests = {
  ...stationRequests,
  ...studyRequests,
  ...libraryRequests,
  ...jobRequests,
  ...userRequests,
  ...supportRequests,
  ...deidentifyRequests,
  ...transferRequests,
  ...printRequests,
  ...examRequests,
  ...mediaRequests,
  ...correctionRequests,
  ...ruleRequests,
  ...orderRequests,
  ...readingRequests,
  ...dicomwebRequests,
  ...backupRequests,
} as const;

export type RequestName = keyof typeof requests;
/** What a caller sends. */
export type RequestInput<N extends RequestName> = z.input<(typeof requests)[N]['input']>;
/** What a handler gets, with defaults filled in. */
export type CheckedInput<N extends RequestName> = z.output<(typeof requests)[N]['input']>;
export type RequestOutput<N extends RequestName> =
  (typeof requests)[N] extends Declaration<z.ZodType, infer Output> ? Output : never;
