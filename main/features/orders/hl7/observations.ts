import { cleanText } from '#app/objects/sr/write';
import { Fault } from './fault';
import { namesStudy } from './groups';
import type { Reading } from './mapping';
import type { Segment } from './message';

const MAX_PDFS = 20;

export interface Observations {
  findings: string;
  impressions: string;
  pdfs: Buffer[];
  /** How many OBX segments hold data of another kind. */
  unread: number;
}

const isPdf = (obx: Segment): boolean =>
  obx.value(5).toLowerCase() === 'application/pdf' || /^(application\/)?pdf$/i.test(obx.value(5, 3));
/** OBX-11: D is deleted, and W was posted in error, as for the wrong patient. */
export const isWithdrawn = (one: Segment): boolean => one.name === 'OBX' && /^[DW]$/.test(one.value(11));
const hasHeader = (bytes: Buffer): boolean => bytes.subarray(0, 1024).includes('%PDF-');

function dataOf(obx: Segment, assumed: string): Buffer {
  const encoding = (obx.value(5, 4) || assumed).toLowerCase();
  const text = obx.unescape(obx.repetitions(5)[0]![4] ?? '');
  const packed = text.replace(/\s+/g, '');
  if (encoding === 'a') return Buffer.from(text, 'latin1');
  // Buffer.from skips what it cannot read, which would file a damaged document.
  if (encoding === 'base64' && !/[^\w+/=-]|=[^=]/.test(packed)) return Buffer.from(packed, 'base64');
  if (encoding === 'hex' && packed.length % 2 === 0 && !/[^\da-f]/i.test(packed))
    return Buffer.from(packed, 'hex');
  throw new Fault(102, 'OBX-5.5 is not in the encoding of OBX-5.4, which may be Base64, Hex or A.');
}

function textOf(obx: Segment): string {
  const type = obx.value(2);
  const coded = /^C(E|WE|NE)$/.test(type);
  if (!coded && type !== 'NM' && type !== 'SN') return obx.text(5).replace(/^""$/, '');
  const values = obx
    .repetitions(5)
    .map((parts) => obx.unescape(coded ? parts[1] || parts[0]! : parts.join('')))
    .join(', ');
  const label = coded ? '' : obx.value(3, 2) || obx.value(3);
  return [label && `${label}:`, values, obx.value(6)].filter(Boolean).join(' ');
}

/** What the OBX segments of one order say. */
export function observationsOf({ scope, feed }: Reading): Observations {
  const [findings, impressions, pdfs]: [string[], string[], Buffer[][]] = [[], [], []];
  let unread = 0;
  for (const [i, obx] of scope.entries()) {
    if (obx.name !== 'OBX' || isWithdrawn(obx) || namesStudy(obx)) continue;
    let section = findings;
    if (isPdf(obx)) {
      const bytes = dataOf(obx, feed.pdfEncoding);
      // A long document may come in pieces.
      if (hasHeader(bytes)) pdfs.push([bytes]);
      else if (pdfs.length > 0) pdfs.at(-1)!.push(bytes);
      else throw new Fault(102, 'OBX-5.5 does not hold a PDF.');
    } else if (/^(ED|RP)$/.test(obx.value(2))) unread++;
    else {
      const [code, name = ''] = obx.repetitions(3)[0] ?? [];
      const isImpression =
        name.trim() === 'IMP' || /(^|[^A-Za-z])IMP$/.test(obx.subcomponents(code).join(' '));
      if (isImpression) section = impressions;
      section.push(textOf(obx));
    }
    // Addenda and notes of urgent findings come as comments on an observation.
    for (let at = i + 1; scope[at]?.name === 'NTE'; at++) section.push(scope[at]!.text(3));
  }
  if (pdfs.length > MAX_PDFS) throw new Fault(102, `The result has more than ${MAX_PDFS} PDFs.`);
  return {
    findings: cleanText(findings.join('\n')),
    impressions: cleanText(impressions.join('\n')),
    pdfs: pdfs.map((pieces) => Buffer.concat(pieces)),
    unread,
  };
}
