import { z } from 'zod';
import { Key, SourceId } from '../../imaging/references';
import { READER } from '../access';
import { command, query, Uids } from '../declare';
import { Selection } from '../jobs';
import type { ImportReport } from '../library';
import { Deidentification, Profile, type Comparison, type Survey } from './profiles';

export const deidentifyRequests = {
  'deidentify.survey': query<Survey>(READER)(z.object({ source: SourceId, uids: Uids })),
  /** `profile` stands in for the one that is named. */
  'deidentify.preview': query<Comparison>(READER)(
    z.object({ source: SourceId, uid: Key, deidentification: Deidentification, profile: Profile.optional() }),
  ),
  /** Adds de-identified copies to the library. */
  'deidentify.copy': command<ImportReport>(READER)(
    z.object({ selection: Selection, deidentification: Deidentification }),
  ),
} as const;
