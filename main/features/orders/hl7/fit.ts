import type { OrderValues } from '#app/contract/orders/orders';
import { standardVr, tagOf, type Keyword } from '#app/dicom/dictionary';
import { textFault } from '#app/dicom/encode-value';
import { normalizeDate, normalizeTime } from '#app/dicom/format';
import { freeTextVrs, maxValueLength, type Vr } from '#app/dicom/vr';
import { cleanText } from '#app/objects/sr/write';

/** Cut short, these would name something else. */
const IDENTIFIER =
  /^(PatientID|AdmissionID|AccessionNumber|IssuerOf.*|.*OrderNumber.*|RequestedProcedureID|ScheduledProcedureStepID)$/;
const TIMESTAMP = /^(\d{4}(?:\d\d){0,5})(?:\.\d+)?(?:[+-]\d{4})?$/;

const line = (text: string): string => text.replace(/[\\\p{Cc}]/gu, ' ').trim();
const cut = (text: string, length = 10_240): string =>
  [...text.slice(0, 2 * length)].slice(0, length).join('').trim();

function moment(text: string, vr: Vr): string {
  const [, digits = ''] = TIMESTAMP.exec(text) ?? [];
  // A year or a month alone is a valid timestamp, but no DICOM date.
  if (digits && digits.length < 8) return '';
  const [date, time] = [normalizeDate(digits.slice(0, 8)), normalizeTime(digits.slice(8))];
  if (!date || (digits.length > 8 && !time)) throw new Error('is not a timestamp such as 202401310830');
  return vr === 'DA' ? date : vr === 'TM' ? time : date + time;
}

/** One value of an attribute from the components that hold it. Throws the end of a sentence on what is wrong. */
export function fit(keyword: Keyword, parts: readonly string[]): string {
  const vr = standardVr(tagOf(keyword)) as Vr;
  if (vr === 'PN') {
    const name = parts.slice(0, 5).map((part) => line(part.replace(/[\^=]/g, ' ')));
    return cut(name.join('^'), 64).replace(/\^+$/, '');
  }
  const text = parts.filter(Boolean).join(', ');
  if (text === '') return '';
  if (vr === 'DA' || vr === 'TM' || vr === 'DT') return moment(parts[0]!, vr);
  if (freeTextVrs.has(vr)) return cut(cleanText(text), maxValueLength[vr]);
  if (IDENTIFIER.test(keyword) && line(text) !== text)
    throw new Error('holds a backslash or a control character');
  if ((vr === 'LO' || vr === 'SH') && !IDENTIFIER.test(keyword)) return cut(line(text), maxValueLength[vr]);
  if (text.length > 1024) throw new Error('is too long');
  const value = vr === 'CS' ? text.toUpperCase() : text;
  const invalid = (vr === 'US' && !/^\d{1,4}$/.test(value)) || (vr === 'AE' && !/^[ -[\]-~]+$/.test(value));
  const fault = invalid ? `is not a valid ${vr}` : textFault(value, vr);
  if (fault) throw new Error(fault);
  return value;
}

/** HL7 orders a code as value, meaning and scheme. `L` is its scheme for local codes. */
export function fitCode(
  sequence: string,
  [value = '', meaning = '', scheme = '']: readonly string[],
): OrderValues {
  const code = cut(line(value), 64);
  return {
    [`${sequence}.CodeValue`]: code,
    [`${sequence}.CodeMeaning`]: code && (cut(line(meaning), 64) || code),
    [`${sequence}.CodingSchemeDesignator`]: code && (cut(line(scheme), 16) || 'L'),
  };
}
