import { RequestError } from '#app/base/errors';
import { typedFault, vrOf, type EditableKeyword } from '#app/dicom/editable';
import { fromTyped } from '#app/dicom/typed-values';

/** A value from the command line in DICOM's form. It is understood, or refused, as it is in a form. */
export function understood(keyword: EditableKeyword, typed: string): string {
  const value = fromTyped(vrOf(keyword), typed);
  const fault = typedFault(keyword, value);
  if (fault) throw new RequestError('usage', fault);
  return value;
}
