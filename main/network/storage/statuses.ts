import { Status, type CommandFields } from '#main/dimse/command';
import { printable } from '#main/dimse/ending';
import type { Alteration, Outcome, RejectionCause } from '#main/library/outcome';

/** PS3.4 B.2.3. Each implementation defines its own C00x codes. */
export const StoreStatus = {
  ValuesChanged: 0xb000,
  ElementsDropped: 0xb006,
  DoesNotFitClass: 0xb007,
  OutOfResources: 0xa700,
  Invalid: 0xa900,
  CannotUnderstand: 0xc000,
  PatientMismatch: 0xc001,
  Duplicate: 0xc002,
  Locked: 0xc005,
} as const;

const warnings: Record<Alteration, number> = {
  'values-changed': StoreStatus.ValuesChanged,
  'elements-dropped': StoreStatus.ElementsDropped,
  'does-not-fit-class': StoreStatus.DoesNotFitClass,
};

const failures: Record<RejectionCause, number> = {
  'disk-full': StoreStatus.OutOfResources,
  invalid: StoreStatus.Invalid,
  damaged: StoreStatus.CannotUnderstand,
  foreign: StoreStatus.CannotUnderstand,
  fault: StoreStatus.CannotUnderstand,
  'patient-mismatch': StoreStatus.PatientMismatch,
  duplicate: StoreStatus.Duplicate,
  locked: StoreStatus.Locked,
};

export type StoreAnswer = CommandFields & { Status: number };

export function answerFor(outcome: Outcome): StoreAnswer {
  if (outcome.kind !== 'rejected')
    return {
      Status: outcome.kind === 'stored' && outcome.alteration ? warnings[outcome.alteration] : Status.Success,
    };
  return {
    Status: failures[outcome.cause],
    ErrorComment: printable(outcome.reason),
    OffendingElement: outcome.offending?.length ? outcome.offending : undefined,
  };
}
