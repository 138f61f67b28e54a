import { z } from 'zod';
import type { Match, Matches } from '../../dicom/match';
import { Key } from '../../imaging/references';
import { READER, TECHNOLOGIST, TECHNOLOGIST_HERE } from '../access';
import { command, Nothing, query } from '../declare';
import { Uid } from '../names';
import { NodeRef, QueryKeys } from '../nodes';
import { Entries, Reason } from './entries';
import { Admission, MaskShift, Shown, Still, type Exam, type Exams, type FetchedReports } from './exams';

export const examRequests = {
  /** The modality worklist of a node, or of `OWN_ORDERS`. */
  'exams.worklist': query<Matches>(READER)(z.object({ source: NodeRef, keys: QueryKeys })),
  'exams.list': query<Exams>(READER)(Nothing),
  /** What the operator should know before starting. */
  'exams.doubts': query<string[]>(READER)(Admission),
  'exams.start': command<Exam>(TECHNOLOGIST_HERE)(Admission),
  'exams.close': command<Exam>(TECHNOLOGIST_HERE)(
    z.object({ exam: Shown, state: z.enum(['COMPLETED', 'DISCONTINUED']), reason: Reason.optional() }),
  ),
  /** Answers with the new image's UID. `overlay` has a bit for each of its pixels, lowest bit first. */
  'exams.acquire': command<string>(TECHNOLOGIST_HERE)(
    z.object({
      exam: Shown,
      still: Still,
      entries: Entries,
      overlay: z.instanceof(Uint8Array).optional(),
      newSeries: z.boolean().default(false),
    }),
  ),
  /** `shift` moves the mask right and down, in pixels. */
  'exams.subtract': command<string>(TECHNOLOGIST_HERE)(
    z.object({ exam: Shown, live: Key, mask: Key, shift: z.tuple([MaskShift, MaskShift]).default([0, 0]) }),
  ),
  'reports.fetch': query<FetchedReports>(READER)(
    z.object({ studyUid: Uid, node: NodeRef.optional(), keys: QueryKeys.default({}) }),
  ),
  /** As this station knows it, or by N-GET as `node` does. */
  'studyStatus.get': query<Match>(READER)(z.object({ studyUid: Uid, node: NodeRef.optional() })),
  /** The events that only a person can know of. */
  'studyStatus.tell': command<void>(TECHNOLOGIST)(
    z.object({ studyUid: Uid, event: z.enum(['arrived', 'verified']) }),
  ),
} as const;
