import { courseUpTo, dateText, pointIndexOf } from '../../analysis/track/course';
import { doublingOf } from '../../analysis/track/growth';
import type { Tracking } from '../../analysis/track/history';
import type { Finding, Lesion } from '../../analysis/track/lesion';
import {
  changeText,
  doublingText,
  findingText,
  lesionText,
  lowered,
  responseLabels,
} from '../../analysis/track/words';
import type { Quote } from './measurement-lines';

const NOTHING: Quote = { line: '', value: '' };

/** What a study's report says of its time point. The category is given only while it is confirmed. */
export function lesionQuotes(
  { course, assessments, confirmations }: Tracking,
  studyUid: string,
  whereIs: (finding: Finding) => string | undefined,
): Record<string, Quote> {
  const index = pointIndexOf(course, studyUid);
  if (index < 0) return {};
  const { lesions, points } = courseUpTo(course, index);
  const { sum, fromBaseline, fromNadir, nadir, overall } = assessments[index]!;

  const quoteOf = (lesion: Lesion): Quote => {
    const finding = points[index]!.findings.get(lesion.uid);
    const value = finding ? lowered(findingText(finding)) : 'not assessed';
    const visit = points[index]!.visits.find(({ findings }) => finding && findings.includes(finding));
    const where =
      visit && (visit.studyUid === studyUid ? whereIs(finding!) : `study of ${dateText(visit.date)}`);
    const before = points
      .slice(0, index)
      .flatMap(({ visits }) => visits)
      .findLast(({ findings }) => findings.some((one) => one.lesion === lesion.uid));
    const earlier = before?.findings.find((one) => one.lesion === lesion.uid);
    const doubling = doublingOf(course, lesion.uid, index);
    const line = [
      `${lesion.name} (${lowered(lesionText(lesion))}): ${value}`,
      where && ` (${where})`,
      earlier && `, previously ${lowered(findingText(earlier))} on ${dateText(before!.date)}`,
      doubling && doubling.days > 0 && `; its volume ${doublingText(doubling)}`,
    ];
    return { line: line.filter(Boolean).join(''), value: finding?.size ? value : '' };
  };

  const total = `${sum?.toFixed(1)} mm`;
  const changes = fromBaseline &&
    fromNadir && [
      `, ${changeText(fromBaseline)} from the baseline of ${dateText(points[0]!.date)}`,
      nadir === assessments[0]!.sum
        ? ', which is the nadir'
        : ` and ${changeText(fromNadir)} from the nadir of ${nadir!.toFixed(1)} mm`,
    ];
  const category = overall && confirmations[index] ? lowered(responseLabels[overall]) : '';
  return {
    ...Object.fromEntries(lesions.map((lesion) => [`lesion ${lesion.uid}`, quoteOf(lesion)])),
    'lesion sum':
      sum === undefined
        ? NOTHING
        : { line: `Sum of target diameters: ${total}${changes?.join('') ?? ''}.`, value: total },
    'lesion category': overall
      ? { line: `RECIST 1.1: ${category || 'not confirmed'}.`, value: category }
      : NOTHING,
  };
}
