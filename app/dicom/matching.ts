import type { Keyword } from './dictionary';
import { hasLostLetters, outlineOf } from './lost-letters';

/** Text as searches compare it: without case, accents or width. */
export function foldText(text: string): string {
  return text.normalize('NFKD').replace(/\p{M}/gu, '').normalize('NFC').toLowerCase();
}

/** A name's groups without letter case, padding or trailing empty components. */
export function nameGroups(name: string): string[] {
  return name.split('=').map((group) => {
    const parts = group
      .normalize('NFC')
      .toLowerCase()
      .split('^')
      .map((part) => part.trim().replace(/\s+/g, ' '));
    while (parts.at(-1) === '') parts.pop();
    return parts.join('^');
  });
}

const groupsAgree = (a: string, b: string): boolean =>
  a === b || (hasLostLetters(a) !== hasLostLetters(b) && outlineOf(a) === outlineOf(b));

/** Whether two values of a patient attribute contradict each other. Case, padding, lost letters and empty values do not. */
export function valuesConflict(keyword: Keyword, a: string, b: string): boolean {
  if (a === b) return false;
  if (keyword === 'PatientName') {
    const [ours, theirs] = [nameGroups(a), nameGroups(b)];
    if (!ours.some(Boolean) || !theirs.some(Boolean)) return false;
    const shared = ours.flatMap((group, i) => (group && theirs[i] ? [groupsAgree(group, theirs[i])] : []));
    // With no script in common, nothing shows that the names agree.
    return shared.length > 0
      ? shared.includes(false)
      : !ours.some((group) => group && theirs.includes(group));
  }
  const plain = (text: string): string =>
    keyword === 'PatientBirthDate' ? text.replace(/[.\-/ ]/g, '') : text.trim().toLowerCase();
  return plain(a) !== '' && plain(b) !== '' && plain(a) !== plain(b);
}

/** PS3.4 C.2.2.2.4, without the backtracking that a regular expression would risk. */
export function matchesWildcard(pattern: string, text: string): boolean {
  const [wanted, given] = [[...pattern], [...text]];
  let [p, t, star, resume] = [0, 0, -1, 0];
  while (t < given.length) {
    if (wanted[p] === '*') [star, resume] = [p++, t];
    else if (wanted[p] === '?' || wanted[p] === given[t]) [p, t] = [p + 1, t + 1];
    else if (star >= 0) [p, t] = [star + 1, ++resume];
    else return false;
  }
  return wanted.slice(p).every((character) => character === '*');
}

/** Names match without case, whole or by any one of their groups. */
export function matchesName(pattern: string, name: string): boolean {
  const join = (groups: string[]): string => groups.join('=').replace(/=+$/, '');
  const groups = nameGroups(name);
  const wanted = join(nameGroups(pattern));
  return [join(groups), ...groups.filter(Boolean)].some(
    (form) => matchesWildcard(wanted, form) || matchesWildcard(wanted, `${form}^`),
  );
}
