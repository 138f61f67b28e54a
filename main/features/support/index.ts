import type { BackEnd } from '#app/contract/support/back-end';
import { PRODUCT_VERSION } from '#app/dicom/identity';
import type { Feature } from '../../core/feature';
import { supportBundle, type SupportCore } from './bundle';

/** The support bundle, and the lines of the log that tell what the station was doing. */
export function supportFeature(core: SupportCore): Feature {
  let lastTold: BackEnd | null = null;
  return {
    handlers: {
      'support.bundle': async () => ({ bytes: await supportBundle(core, lastTold) }),
      'support.backEnd': ({ backEnd }) => {
        lastTold = backEnd;
        core.log.info({ event: 'back-end', kind: `${backEnd.draws}.${backEnd.reason}` });
      },
    },
    listening: () => core.log.info({ event: 'listening', version: PRODUCT_VERSION }),
    associationClosed: (_, { ending, studyUids }) =>
      core.log.debug({ event: 'association-closed', kind: ending, studies: studyUids.length }),
  };
}
