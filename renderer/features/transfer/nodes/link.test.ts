import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseLink } from './link';

test.each([
  ['viewbox://open?study=1.2.3', 'StudyInstanceUID', '1.2.3', undefined],
  ['VIEWBOX://open/?accession=A%2F1&node=Main+PACS', 'AccessionNumber', 'A/1', 'Main PACS'],
  ['viewbox:open?accession=%20A*%20', 'AccessionNumber', 'A*', undefined],
])('reads %s', (link, keyword, value, node) => expect(parseLink(link)).toEqual({ keyword, value, node }));

test.each([
  ['viewbox://open', 'Write viewbox://open?study='],
  ['viewbox://delete?study=1', 'Write viewbox://open?study='],
  ['viewbox://open?study=', 'digits and dots'],
  ['viewbox://open?study=1.2%5C1.3', 'digits and dots'],
  ['viewbox://open?accession=', '1 to 64 characters'],
  ['viewbox://open?accession=A%5CB', 'without a backslash'],
  ['viewbox://open?accession=A&accession=B', 'twice'],
  ['viewbox://open?accession=A&study=1', 'Give one'],
  ['viewbox://open?study=1&host=pacs', '“host” means nothing'],
  [`viewbox://open?accession=${'1'.repeat(3000)}`, 'longer than'],
])('refuses link %#', (link, reason) => expect(() => parseLink(link)).toThrow(reason));

test('any accession number survives the trip', () => {
  const accession = fc
    .string({ minLength: 1, maxLength: 16 })
    .filter((text) => text === text.trim() && !text.includes('\\'));
  fc.assert(
    fc.property(
      accession,
      (value) => parseLink(`viewbox://open?accession=${encodeURIComponent(value)}`).value === value,
    ),
    { seed: 1 },
  );
});
