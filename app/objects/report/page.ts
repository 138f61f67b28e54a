import type { DataSet } from '../../dicom/data-set';
import { formatPersonName } from '../../dicom/format';
import { isoDate } from './measurement-lines';
import { wholeProse, type Prose } from './prose';
import { isSigned } from './study-report';

export interface Figure {
  caption: string;
  /** A data URL. An image that cannot be had is named by its caption alone. */
  picture?: string;
}

export interface PrintedReport {
  report: DataSet;
  addenda: readonly DataSet[];
  superseded: boolean;
  figures: readonly Figure[];
  paper: 'A4' | 'letter';
}

const inHtml = (text: string): string => text.replace(/[&<>"']/g, (one) => `&#${one.charCodeAt(0)};`);
const inCss = (text: string): string =>
  `"${text.replace(/[^\p{L}\p{N}]/gu, (one) => `\\${one.codePointAt(0)!.toString(16)} `)}"`;

const STYLE = `
  body { margin: 0; color: #000; font: 10.5pt/1.4 Arial, Helvetica, sans-serif; overflow-wrap: anywhere }
  header { display: flex; justify-content: space-between; align-items: baseline; gap: 8mm }
  h1 { margin: 0; font-size: 16pt }
  h2 { margin: 4.5mm 0 1mm; font-size: 10.5pt; break-after: avoid }
  p { margin: 0; white-space: pre-wrap }
  dl { display: grid; grid-template-columns: auto 1fr auto 1fr; gap: 0.5mm 4mm; margin: 3mm 0; padding: 2.5mm 0; border-block: 0.3mm solid }
  dt, .byline, figcaption { color: #444 }
  dd { margin: 0 }
  .warning { margin-top: 3mm; padding: 1.5mm 3mm; border: 0.5mm solid; font-weight: bold }
  .byline { margin-top: 4mm; break-before: avoid }
  article + article { margin-top: 5mm; border-top: 0.3mm solid }
  figure { display: inline-block; box-sizing: border-box; width: 50%; margin: 0; padding: 1mm 2mm 2mm 0; vertical-align: top; break-inside: avoid }
  img { display: block; max-width: 100%; max-height: 78mm }
  figcaption { font-size: 9pt }`;

const articleOf = ({ sections, byline }: Prose): string =>
  `<article>${sections
    .map(
      ({ heading, text }) => `${heading && `<h2>${inHtml(heading)}</h2>`}<p dir="auto">${inHtml(text)}</p>`,
    )
    .join('')}<p class="byline">${inHtml(byline)}</p></article>`;

const figureOf = ({ caption, picture }: Figure): string =>
  `<figure>${picture ? `<img src="${inHtml(picture)}" alt="">` : ''}<figcaption>${inHtml(caption)}</figcaption></figure>`;

/** A report with its addenda and images as one HTML document. Every page names the patient and the status. */
export function reportPage({ report, addenda, superseded, figures, paper }: PrintedReport): string {
  const name = formatPersonName(report.string('PatientName')) || 'No name';
  const signed = isSigned(report);
  const withAddenda =
    ['Final', 'Final, with an addendum'][addenda.length] ?? `Final, with ${addenda.length} addenda`;
  const status = superseded ? 'Superseded' : signed ? withAddenda : 'Preliminary';
  const warning = superseded
    ? 'A later report replaces this one.'
    : !signed && 'Preliminary report. It has not been signed, and may change.';
  const facts = Object.entries({
    Patient: name,
    Study: report.string('StudyDescription'),
    'Patient ID': report.string('PatientID'),
    'Study date': isoDate(report.string('StudyDate')),
    Born: isoDate(report.string('PatientBirthDate')),
    Accession: report.string('AccessionNumber'),
    Sex: report.string('PatientSex'),
    'Referred by': formatPersonName(report.string('ReferringPhysicianName')),
  });
  const running = [name, report.string('PatientID'), isoDate(report.string('StudyDate')), status];
  const organization = report.item('VerifyingObserverSequence')?.string('VerifyingOrganization') ?? '';
  const margin = 'font: 8.5pt Arial, Helvetica, sans-serif';
  return `<!doctype html><html lang="en"><meta charset="utf-8"><title>Imaging report</title><style>
    @page {
      size: ${paper}; margin: 18mm 18mm 20mm;
      @bottom-left { content: ${inCss(running.filter(Boolean).join(' · '))}; ${margin} }
      @bottom-right { content: "Page " counter(page) " of " counter(pages); white-space: nowrap; ${margin} }
    }${STYLE}</style>
    <header><h1>Imaging report</h1><span>${inHtml([organization, status].filter(Boolean).join(' · '))}</span></header>
    ${warning ? `<p class="warning">${warning}</p>` : ''}
    <dl>${facts.map(([label, value]) => `<dt>${label}</dt><dd><bdi>${inHtml(value || '—')}</bdi></dd>`).join('')}</dl>
    ${wholeProse(report, addenda).map(articleOf).join('')}
    ${figures.length > 0 ? `<h2>Key images</h2>${figures.map(figureOf).join('')}` : ''}</html>`;
}
