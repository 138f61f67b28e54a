import type { DataSet } from '../../dicom/data-set';
import { formatPersonName, formatTime } from '../../dicom/format';
import { sameCode } from '../sr/code';
import { readReport, type ContentItem, type Reference } from '../sr/read';
import { OBSERVER_NAME } from '../sr/write';
import type { Section } from './draft';
import { isoDate } from './measurement-lines';
import { ADDENDUM, sectionOf } from './report';
import { isSigned } from './study-report';

export const sectionLabels: Record<Section, string> = {
  procedure: 'Procedure',
  indication: 'Indication',
  comparison: 'Comparison',
  findings: 'Findings',
  impression: 'Impression',
};

/** A report as plain text, for paper and for HL7. */
export interface Prose {
  sections: { heading: string; section: Section | undefined; text: string }[];
  images: Reference[];
  /** A sentence that says who signed or wrote it, and when. */
  byline: string;
  /** Whether it was too large to read whole. */
  truncated: boolean;
}

/** The concepts of TID 1204 and of TID 1002 to 1004. */
export const isLanguageOrObserver = ({ name }: ContentItem): boolean =>
  name?.scheme === 'DCM' && /^1210(49|05|08|09|1[0-7])$/.test(name.value);

/** Under the heading Findings, a text named Finding needs no label. Nor do a procedure, history or impression. */
export const repeatsHeading = ({ type, name }: ContentItem, parent: ContentItem): boolean =>
  type === 'TEXT' &&
  (parent.name?.meaning.includes(name?.meaning ?? '') ||
    ((sectionOf(parent.name) !== undefined || sameCode(parent.name, ADDENDUM)) &&
      /^1210(65|60|71|73)$/.test(name?.value ?? '')));

function linesOf(item: ContentItem, parent: ContentItem): string[] {
  const below = item.children.flatMap((child) => linesOf(child, item));
  const name = item.name?.meaning ?? '';
  if (item.type === 'CONTAINER') return name && below.length > 0 ? [`${name}:`, ...below] : below;
  if (item.reference || item.target !== undefined || item.type.startsWith('SCOORD')) return below;
  const text = item.rows?.map((cells) => cells.join(' | ')).join('\n') ?? item.text;
  return [repeatsHeading(item, parent) || !name ? text : `${name}: ${text}`, ...below];
}

const moment = (dateTime: string): string =>
  [isoDate(dateTime.slice(0, 8)), formatTime(dateTime.slice(8, 12))].filter(Boolean).join(' ');

function bylineOf(document: DataSet, root: ContentItem): string {
  if (isSigned(document))
    return document
      .items('VerifyingObserverSequence')
      .map((observer) => {
        const who = [
          formatPersonName(observer.string('VerifyingObserverName')),
          observer.string('VerifyingOrganization'),
        ];
        return `Signed by ${who.filter(Boolean).join(', ')}, ${moment(observer.string('VerificationDateTime'))}.`;
      })
      .join(' ');
  const author = root.children.find(({ name }) => sameCode(name, OBSERVER_NAME))?.text;
  const written = moment(document.string('ContentDate') + document.string('ContentTime'));
  return `Not signed. Written${author ? ` by ${author},` : ''} ${written}.`;
}

export function readProse(document: DataSet): Prose {
  const { root, items, truncated } = readReport(document);
  const sections = root.children
    .filter((item) => !isLanguageOrObserver(item))
    .map((item) => {
      if (item.type !== 'CONTAINER')
        return { heading: '', section: undefined, text: linesOf(item, root).join('\n') };
      const section = sectionOf(item.name);
      const text = item.children.flatMap((child) => linesOf(child, item)).join('\n');
      return { heading: section ? sectionLabels[section] : (item.name?.meaning ?? ''), section, text };
    });
  return {
    sections: sections.filter(({ text }) => text !== ''),
    images: [...items.values()].flatMap(({ type, reference }) => (type === 'IMAGE' && reference) || []),
    byline: bylineOf(document, root),
    truncated,
  };
}

/** A report's text followed by that of its addenda. It throws rather than leave any of it out. */
export function wholeProse(report: DataSet, addenda: readonly DataSet[]): Prose[] {
  const parts = [report, ...addenda].map(readProse);
  if (parts.some(({ truncated }) => truncated)) throw new Error('The report is too large to be read whole.');
  return parts;
}
