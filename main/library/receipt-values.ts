import { ReceiptValues, type JobProfile } from '#app/contract/rules/rules';

const keywords = ReceiptValues.keyof().options;

/** Only for a sender that calls it by name: a default profile also takes in what is retrieved. */
export const setsValues = (profile: JobProfile, calledTitle: string): boolean =>
  profile.name === calledTitle && keywords.some((keyword) => profile[keyword] !== '');

/** What a profile changes of an object that has the values `own`. */
export function valuesOnReceipt(profile: JobProfile, own: ReceiptValues): Partial<ReceiptValues> {
  // Equal IDs of two issuers are two patients, whom one issuer for both would merge.
  const isOpen = (keyword: keyof ReceiptValues): boolean =>
    own[keyword] === '' || (profile.replaceValues && keyword !== 'IssuerOfPatientID');
  return Object.fromEntries(
    keywords
      .filter((keyword) => profile[keyword] !== '' && profile[keyword] !== own[keyword] && isOpen(keyword))
      .map((keyword) => [keyword, profile[keyword]]),
  );
}
