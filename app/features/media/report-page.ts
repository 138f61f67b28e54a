import { dotted } from '../../base/bidi';
import type { DataSet } from '../../dicom/data-set';
import { formatDate, formatPersonName } from '../../dicom/format';
import { readReport, readStatus, type ContentItem } from '../../objects/sr/read';

const STYLE =
  'body{font:16px/1.5 sans-serif;max-width:48em;margin:2em auto;padding:0 1em}p{white-space:pre-wrap;margin:.4em 0}' +
  'h2{font-size:1.1em;margin:1em 0 0}div div{margin-left:1.2em}td{border:1px solid #999;padding:0 .5em}table{border-collapse:collapse}';

const escaped = (text: string): string => text.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
const element = (name: string, text: string): string => text && `<${name}>${escaped(text)}</${name}>`;

function itemHtml({ type, name, text, rows, reference, target, children }: ContentItem): string {
  const meaning = name?.meaning ?? '';
  const value = reference ? `Object ${reference.uid}` : target ? `See item ${target}` : text;
  const cells = (row: string[]): string => row.map((cell) => `<td>${escaped(cell)}</td>`).join('');
  const table = rows ? `<table>${rows.map((row) => `<tr>${cells(row)}</tr>`).join('')}</table>` : '';
  const own =
    type === 'CONTAINER'
      ? element('h2', meaning)
      : `<p>${element('b', meaning && `${meaning}: `)}${escaped(value)}</p>${table}`;
  return `<div>${own}${children.map(itemHtml).join('')}</div>`;
}

/** A structured report as a web page that needs nothing else. */
export function reportPage(dataSet: DataSet): string {
  const { root, truncated } = readReport(dataSet);
  const { summary, verifiers } = readStatus(dataSet);
  const title = root.name?.meaning ?? 'Report';
  const line = (...parts: string[]): string => element('p', dotted(parts));
  const text = (keyword: Parameters<DataSet['string']>[0]): string => dataSet.string(keyword);
  return [
    `<!doctype html><meta charset="utf-8">${element('title', title)}<style>${STYLE}</style>`,
    element('h1', title),
    line(formatPersonName(text('PatientName')), text('PatientID'), formatDate(text('PatientBirthDate'))),
    line(formatDate(text('StudyDate')), text('StudyDescription'), text('AccessionNumber')),
    line(summary, ...verifiers),
    '<hr>',
    ...root.children.map(itemHtml),
    truncated ? line('The report is too long to show whole. The rest is in its DICOM file.') : '',
  ].join('\n');
}
