import { Deidentification } from '#app/contract/deidentify/profiles';
import type { Feature } from '../../core/feature';
import { checkProfileUses } from './check-settings';
import { deidentifyHandlers, type DeidentifyCore } from './handlers';
import { deidentifiersTo, deidentifying } from './outgoing';
import { deidentifierFor, deidentifierOnReceipt } from './station';
import { upgradeDeidentification } from './upgrade';

export type { Deidentifier } from './file';
export { asDelivered, deidentifiersTo, deidentifying } from './outgoing';
export { spoolDeidentified } from './selection';
export { deidentifierFor } from './station';

export function deidentifyFeature(core: DeidentifyCore): Feature {
  const { library } = core;
  return {
    handlers: deidentifyHandlers(core),
    deidentification: {
      onReceipt: (callingAeTitle, profile) =>
        profile
          ? deidentifierFor(library, Deidentification.parse({ profile }))
          : deidentifierOnReceipt(library, callingAeTitle),
      transferTo: (node, transfer) => deidentifying(library, deidentifiersTo(library, node), transfer),
    },
    checkSettings: checkProfileUses,
    start: () => upgradeDeidentification(library, core.audit),
  };
}
