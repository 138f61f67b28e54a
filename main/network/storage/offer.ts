import type { Terms } from '#app/contract/rules/rules';
import type { Settings } from '#app/contract/settings';
import { findStorageClass, type StorageKind } from '#app/dicom/sop-classes';
import { transferSyntaxes } from '#app/dicom/transfer-syntaxes';
import { preferredSyntax, type Offer } from '#main/dimse/negotiation';
import { setsValues } from '#main/library/receipt-values';
import { profileFor } from '../../library/job-profiles';

const everySyntax = transferSyntaxes.map(({ uid }) => uid);
/** Only some streams of JPEG 2000 part 2 can be shown, so any other syntax is taken first. */
const usualSyntaxes = transferSyntaxes
  .filter(({ codec }) => codec !== 'jpeg-2000-part-2')
  .map(({ uid }) => uid);
const nativeSyntaxes = transferSyntaxes.filter(({ codec }) => codec === 'native').map(({ uid }) => uid);

const withoutPixels = new Set<StorageKind | undefined>([
  'presentation-state',
  'key-objects',
  'report',
  'document',
  'waveform',
  'non-patient',
]);

/** Level of support, level of signature support and element coercion, each with a reserved byte (PS3.4 table B.3-2). */
function supportLevels({ intake, rules }: Settings, calledTitle: string): Uint8Array {
  const profile = profileFor(rules, calledTitle);
  const validation = profile && profile.validation !== 'station' ? profile.validation : intake.validation;
  const drops = validation === 'repair' || !!profile?.deidentify;
  const rewrites =
    drops ||
    (!!profile && setsValues(profile, calledTitle)) ||
    intake.instanceElsewhere === 'keep-both' ||
    intake.seriesElsewhere === 'new-uid' ||
    intake.patientMismatch === 'adopt' ||
    intake.demographicUpdatesFrom.length > 0;
  return Uint8Array.of(drops ? 0 : 2, 0, 0, 0, Number(rewrites), 0);
}

export function storageOffer(
  sopClassUid: string,
  callingAeTitle: string,
  settings: Settings,
  nodeOrder: readonly string[] = [],
  terms?: Terms,
  calledTitle = '',
): Offer | undefined {
  const { extraStorageClasses, disabledStorageClasses } = settings.network;
  const known = findStorageClass(sopClassUid);
  if (!known && !extraStorageClasses.includes(sopClassUid)) return undefined;
  const disabled = disabledStorageClasses.some(
    (entry) =>
      entry.sopClassUid === sopClassUid && (entry.aeTitle === '*' || entry.aeTitle === callingAeTitle),
  );
  const { sopClasses = [], transferSyntaxes: allowed = [] } = terms ?? {};
  if (disabled || (sopClasses.length > 0 && !sopClasses.includes(sopClassUid))) return undefined;
  const choose = (proposed: readonly string[], supported: readonly string[]): string | undefined =>
    (allowed.length > 0 ? allowed : nodeOrder).find(
      (uid) => proposed.includes(uid) && supported.includes(uid),
    ) ?? (allowed.length > 0 ? undefined : preferredSyntax(proposed, supported));
  return {
    roles: { scu: false, scp: true },
    // Some archives label even a report with an image syntax and can send it no other way.
    chooseSyntax: (proposed) =>
      (withoutPixels.has(known?.kind) ? choose(proposed, nativeSyntaxes) : undefined) ??
      choose(proposed, usualSyntaxes) ??
      choose(proposed, everySyntax),
    answerExtended: () => supportLevels(settings, calledTitle),
  };
}
