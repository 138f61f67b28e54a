import { z } from 'zod';
import type { EditableKeyword } from '../../dicom/editable';
import { Key, SourceId } from '../../imaging/references';
import { READER, TECHNOLOGIST } from '../access';
import { command, Nothing, query, Uids } from '../declare';
import type { Job } from '../jobs';
import { CharacterSet, Why } from '../names';
import {
  Changes,
  Rejection,
  type Reading,
  type CorrectionPlan,
  type CorrectionResult,
  type Proposal,
} from './changes';

export const correctionRequests = {
  'corrections.values': query<Record<EditableKeyword, string>>(READER)(z.object({ studyUid: Key })),
  'corrections.plan': query<CorrectionPlan>(TECHNOLOGIST)(z.object({ changes: Changes })),
  /** With a plan's `seal`, it does what that plan showed or nothing. */
  'corrections.apply': command<CorrectionResult>(TECHNOLOGIST)(
    z.object({ changes: Changes, why: Why, seal: Key.optional() }),
  ),
  /** The character sets that fit a study's text. Empty if that is plain ASCII. */
  'corrections.readings': query<Reading[]>(READER)(z.object({ source: SourceId, uid: Key })),
  'corrections.characterSet': command<CorrectionResult>(TECHNOLOGIST)(
    z.object({ studyUid: Key, characterSet: CharacterSet }),
  ),
  /** Deletes studies, and sends a rejection note for each. */
  'corrections.reject': command<Job[]>(TECHNOLOGIST)(
    z.object({ uids: Uids, rejection: Rejection, why: Why }),
  ),
  /** The oldest hundred of the attribute changes and rejection notes that wait. `held.changed` tells of them. */
  'corrections.proposals': query<Proposal[]>(READER)(Nothing),
  'corrections.settle': command<CorrectionResult>(TECHNOLOGIST)(
    z.object({ id: Key, accept: z.boolean(), seal: Key.optional() }),
  ),
} as const;
