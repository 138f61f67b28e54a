import { PRODUCT_VERSION } from '#app/dicom/identity';
import type { Feature } from '../../core/feature';
import { supportBundle, type SupportCore } from './bundle';

/** The support bundle, and the lines of the log that tell what the station was doing. */
export const supportFeature = (core: SupportCore): Feature => ({
  handlers: { 'support.bundle': async () => ({ bytes: await supportBundle(core) }) },
  listening: () => core.log.info({ event: 'listening', version: PRODUCT_VERSION }),
  associationClosed: (_, { ending, studyUids }) =>
    core.log.debug({ event: 'association-closed', kind: ending, studies: studyUids.length }),
});
