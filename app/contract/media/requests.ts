import { z } from 'zod';
import { READER } from '../access';
import { command, Nothing, query } from '../declare';
import { JobId, type Job } from '../jobs';
import { ExportOrder, type Drives, type ExportPlan } from './export';

export const mediaRequests = {
  'media.drives': query<Drives>(READER)(Nothing),
  'media.plan': query<ExportPlan>(READER)(ExportOrder),
  /** Queues the discs of the plan, unless a notice blocks it. An object is done once its disc has been read back. */
  'media.export': command<Job & { plan: ExportPlan }>(READER)(ExportOrder),
  /** The lines of the label of each disc of an export job. */
  'media.jobLabels': query<string[][]>(READER)(z.object({ id: JobId })),
  /** A PDF with a page for each `PlannedDisc`'s label. */
  'media.label': query<Uint8Array>(READER)(
    z.object({
      labels: z
        .array(z.array(z.string().max(65_536)).max(10_000))
        .min(1)
        .max(1000),
    }),
  ),
} as const;
