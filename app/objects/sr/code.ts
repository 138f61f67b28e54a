import { z } from 'zod';
import type { DataSet } from '../../dicom/data-set';
import type { Attributes } from '../../dicom/write-data-set';

export const Code = z.object({ value: z.string(), scheme: z.string(), meaning: z.string() });
export type Code = z.infer<typeof Code>;

const codesOf =
  (scheme: string) =>
  (value: string, meaning: string): Code => ({ value, scheme, meaning });
export const dcm = codesOf('DCM');
export const loinc = codesOf('LN');
export const snomed = codesOf('SCT');
export const ucum = codesOf('UCUM');
/** For what the standard has no code for. */
export const local = codesOf('99VIEWBOX');

export const sameCode = (a: Code | undefined, b: Code): boolean =>
  a?.value === b.value && a.scheme === b.scheme;

export function readCode(item: DataSet | undefined): Code | undefined {
  if (!item) return undefined;
  const value = item.string('CodeValue') || item.string('LongCodeValue') || item.string('URNCodeValue');
  return {
    value,
    scheme: item.string('CodingSchemeDesignator'),
    meaning: item.string('CodeMeaning') || value,
  };
}

export function codeSequence({ value, scheme, meaning }: Code): Attributes[] {
  return [
    {
      [value.length > 16 ? 'LongCodeValue' : 'CodeValue']: value,
      CodingSchemeDesignator: scheme,
      CodeMeaning: meaning,
    },
  ];
}
