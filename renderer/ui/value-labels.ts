import { isKeyword, standardVr, tagOf } from '#app/dicom/dictionary';
import { formatDate, formatNameChange } from '#app/dicom/format';

/** An attribute's value before and after a change, as people read names and dates. `path` ends in its keyword. */
export function changeLabels(path: string, before: string, after: string): [string, string] {
  const keyword = /\w*$/.exec(path)![0];
  const vr = isKeyword(keyword) ? standardVr(tagOf(keyword)) : undefined;
  if (vr === 'PN') return formatNameChange(before, after);
  if (vr !== 'DA') return [before, after];
  const shown: [string, string] = [
    formatDate(before, navigator.language),
    formatDate(after, navigator.language),
  ];
  return shown[0] === shown[1] && before !== after ? [before, after] : shown;
}

export const valueLabel = (path: string, value: string): string => changeLabels(path, value, value)[0];
