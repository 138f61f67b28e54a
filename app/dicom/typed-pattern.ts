import { dateRangeFrom } from './typed-dates';

/** A name is sought by its start, as `Doe, J`, and a description by any part. Dates and times may have separators. */
export function patternFor(key: string, text: string): string {
  if (/[*?]/.test(text)) return text;
  if (/(Patient|Physician)Name$/.test(key))
    return `${text
      .split(/\s*[,^]\s*/)
      .join('*^')
      .replace(/\s+/g, '*')}*`;
  if (key.endsWith('Description')) return `*${text}*`;
  if (key.endsWith('Date')) return dateRangeFrom(text);
  if (key.endsWith('Time')) return text.replace(/(?<![\d:])\d:/g, '0$&').replaceAll(':', '');
  return /Sex|Status/.test(key) ? text.toUpperCase() : text;
}
